import { resolve } from "node:path";
import type { HostConfig } from "../config/host.ts";
import type { Host, Placed } from "./host.ts";
import { dataFolderOf, type LocalHostDeps, localHost } from "./local/local-host.ts";
import { LocalToolbox } from "./local/toolbox.ts";
import { pterodactylHost } from "./pterodactyl/pterodactyl-host.ts";
import { sshHost } from "./ssh/ssh-host.ts";

/** Connects to nothing until it is used. */
export function createHost(config: HostConfig, server: Placed, deps: LocalHostDeps): Host {
  const { ssh, pterodactyl } = config;
  const host = ssh
    ? sshHost(config, ssh, server, deps)
    : pterodactyl && pterodactylHost(pterodactyl, deps.clock);
  if (!host) return localHost(config, server, deps);
  if (!host.limits.staging) return host;
  return { ...host, scout: new LocalToolbox(deps.base, resolve(dataFolderOf(deps), "scout"), deps.run) };
}
