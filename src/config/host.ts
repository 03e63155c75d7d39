import { type Complaint, type Infer, optional, setting, table } from "../formats/settings/schema.ts";
import { choice, flag, matching, text } from "../formats/settings/types.ts";
import { type PterodactylConfig, pterodactylSchema, type SshConfig, sshSchema } from "./remote-hosts.ts";

const SUPERVISORS = ["systemd", "tmux", "docker", "linuxgsm", "windows"] as const;
export type SupervisorKind = (typeof SUPERVISORS)[number];

interface Launch {
  readonly start: string | undefined;
  readonly supervisor: SupervisorKind | undefined;
  readonly service: string | undefined;
  readonly sudo: boolean;
}

interface Place extends Launch {
  readonly type: "local" | "ssh" | "pterodactyl";
  readonly node: string | undefined;
  readonly directory: string | undefined;
  readonly ssh: SshConfig | undefined;
  readonly pterodactyl: PterodactylConfig | undefined;
}

function checkPlace(host: Place): Complaint[] {
  const { type, directory, ssh, supervisor } = host;
  const complaint = (key: string, message: string): Complaint[] => [{ path: [key], message }];
  const unused = (keys: readonly (keyof Place)[], why: string): Complaint[] =>
    keys.flatMap((key) => (host[key] ? complaint(key, `is not used, because ${why}. Remove it`) : []));
  for (const remote of ["ssh", "pterodactyl"] as const) {
    if (type === remote && !host[remote])
      return complaint(remote, `is missing. type = "${remote}" needs this table`);
    if (type !== remote && host[remote]) return complaint(remote, `is used only with type = "${remote}"`);
  }
  if (type === "pterodactyl")
    return unused(["node", "directory", "start", "supervisor", "service", "sudo"], "the panel runs the game");
  if (!directory) return complaint("directory", "is missing. Say which folder the game is installed in");
  if (!ssh) return checkLaunch(host);
  if (!directory.startsWith("/"))
    return complaint("directory", "must start with /, since it is on another machine");
  if (supervisor === "windows")
    return complaint("supervisor", 'cannot be "windows" over SSH, which needs Linux');
  return [
    ...unused(["node"], "every node can reach an ssh host"),
    ...(ssh.shell
      ? checkLaunch(host)
      : unused(["start", "supervisor", "service", "sudo"], "ssh.shell is false")),
  ];
}

function checkLaunch({ start, supervisor, service, sudo }: Launch): Complaint[] {
  if (sudo && supervisor !== "systemd" && supervisor !== "docker")
    return [{ path: ["sudo"], message: "is used only with the supervisors systemd and docker" }];
  if (supervisor && !service)
    return [{ path: ["service"], message: `is missing. Say what ${supervisor} calls the game` }];
  if (service && !supervisor)
    return [{ path: ["supervisor"], message: "is missing. Say what runs this service" }];
  if (supervisor === "tmux" && !start) {
    return [{ path: ["start"], message: "is missing. tmux needs the command to run in the session" }];
  }
  if (supervisor && supervisor !== "tmux" && start) {
    return [
      { path: ["start"], message: `is not used, because ${supervisor} starts the game. Remove one of them` },
    ];
  }
  return [];
}

export const hostSchema = table(
  {
    comment: "The server's files and process. Without it, something else must start the server.",
    validate: checkPlace,
  },
  {
    type: setting(choice(["local", "ssh", "pterodactyl"]), {
      comment: "Where the server runs.",
      default: "local",
    }),
    node: setting(text, {
      comment:
        "With several nodes: the one on this server's machine, by its GARRISON_NODE or else its host name. No other touches the server's files or process.",
      optional: true,
      example: "rust-box",
    }),
    directory: setting(text, {
      comment: "The folder that the game is installed in. A panel knows it.",
      optional: true,
      example: "/home/rust/server",
    }),
    identity: setting(matching("name", /^\w[\w. -]*$/, "must be a folder's name, not a path"), {
      comment: "Rust's server.identity: the folder under server/ that holds the world.",
      default: "my_server_identity",
      example: "main",
    }),
    start: setting(text, {
      comment: "The shell command that starts the game, run in that folder. It may loop.",
      optional: true,
      example: "./start.sh",
    }),
    supervisor: setting(choice(SUPERVISORS), {
      comment: "What starts and stops the game, if not Garrison itself.",
      optional: true,
      example: "systemd",
    }),
    service: setting(matching("name", /^\w[\w@:. -]*$/, "must be a name of letters, digits and @ : . _ -"), {
      comment:
        "The supervisor's name for the game: a unit, session, container, LinuxGSM script or Windows service.",
      optional: true,
      example: "rust-main",
    }),
    sudo: setting(flag, {
      comment: "Whether systemctl or docker is run through sudo, which must ask for no password.",
      default: false,
    }),
    steamcmd: setting(text, {
      comment: "The SteamCMD program. For a host that cannot run it, the one on Garrison's machine.",
      default: "steamcmd",
      example: "/usr/games/steamcmd",
    }),
    ssh: optional(sshSchema),
    pterodactyl: optional(pterodactylSchema),
  },
);

export type HostConfig = Infer<typeof hostSchema>;
