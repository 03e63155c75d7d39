import type { HostConfig } from "../../config/host.ts";
import type { SshConfig } from "../../config/remote-hosts.ts";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Host, Placed } from "../host.ts";
import { LIMITS } from "../limits.ts";
import { supervisorFor } from "../supervisors/choose.ts";
import { SftpFiles } from "./files.ts";
import { Link } from "./link.ts";
import { sshMachine } from "./machine.ts";
import { SftpToolbox } from "./sftp-toolbox.ts";
import { Shell } from "./shell.ts";
import { ShellToolbox } from "./shell-toolbox.ts";

const PROGRAMS = ["grep", "find", "xargs", "cp", "sha256sum", "realpath", "setsid", "flock"];
const HAS_PROGRAMS = `for program; do
  "$program" --version 2>&1 | grep -q 'GNU\\|coreutils\\|util-linux' || { echo "it needs $program, from GNU or util-linux" >&2; exit 1; }
done`;

export function sshHost(
  config: HostConfig,
  ssh: SshConfig,
  server: Placed,
  { clock, base }: { readonly clock: Clock; readonly base: string },
): Host {
  const { directory = "/" } = config;
  const link = new Link(ssh, base);
  const shell = ssh.shell ? new Shell(link) : undefined;
  const files = new SftpFiles(link, [directory], shell);
  const supervisor = shell && supervisorFor(config, { ...server, directory }, sshMachine(shell), clock);
  return {
    directory,
    limits: shell ? LIMITS.ssh : LIMITS.sftp,
    files,
    supervisor,
    toolbox: shell ? new ShellToolbox(link, directory, shell) : new SftpToolbox(link, directory),
    close: () => link.close(),
    async check() {
      if ((await files.stat("."))?.kind !== "folder")
        throw new Refusal(
          "host_failed",
          `${directory} is not a folder on ${link.address}. Correct host.directory.`,
        );
      await shell?.output("Looking for programs", HAS_PROGRAMS, PROGRAMS);
      await supervisor?.check();
    },
  };
}
