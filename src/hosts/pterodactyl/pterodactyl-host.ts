import type { PterodactylConfig } from "../../config/remote-hosts.ts";
import type { Clock } from "../../core/clock.ts";
import type { Host } from "../host.ts";
import { LIMITS } from "../limits.ts";
import { PanelApi } from "./api.ts";
import { PanelBackups } from "./backups.ts";
import { panelSupervisor } from "./power.ts";
import { STARTUP_FILE, Startup } from "./startup.ts";
import { PanelToolbox } from "./toolbox.ts";
import { CONTAINER, Volume } from "./volume.ts";

export function pterodactylHost(config: PterodactylConfig, clock: Clock): Host {
  const api = new PanelApi(config, clock);
  const [volume, startup] = [new Volume(api), new Startup(api)];
  const backups = new PanelBackups(volume, clock);
  const toolbox = new PanelToolbox(volume, startup);
  const supervisor = panelSupervisor(api, clock);
  return {
    directory: CONTAINER,
    limits: LIMITS.pterodactyl,
    files: toolbox.filesIn("."),
    supervisor,
    toolbox,
    panel: {
      startupFile: STARTUP_FILE,
      startupEdits: (edits) => startup.edits(edits),
      updatesAtStart: () => startup.updatesAtStart(),
      backUp: (id, signal) => backups.make(id, signal),
    },
    async check() {
      await supervisor.check();
      await Promise.all([volume.list("/"), startup.read()]);
    },
  };
}
