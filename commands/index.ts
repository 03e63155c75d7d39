import type { Catalogue } from "../src/dispatch/dispatcher.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { community } from "./areas/community.ts";
import { maintenance } from "./areas/maintenance.ts";
import { moderation } from "./areas/moderation.ts";
import { panel } from "./areas/panel.ts";
import { plugins } from "./areas/plugins.ts";
import { servers } from "./areas/servers.ts";
import { telemetry } from "./areas/telemetry.ts";
import { world } from "./areas/world.ts";
import { help } from "./help.ts";

/** Garrison's own commands, under the headings of the reference page. */
export const AREAS: Readonly<Record<string, Catalogue>> = {
  [ENGLISH.helpAreaServers]: servers,
  [ENGLISH.helpAreaMaintenance]: maintenance,
  [ENGLISH.helpAreaModeration]: moderation,
  [ENGLISH.helpAreaCommunity]: community,
  Plugins: plugins,
  [ENGLISH.helpAreaPanel]: panel,
  [ENGLISH.helpAreaWorld]: world,
  Telemetry: telemetry,
};

/** Garrison's own commands, those of add-ons, and a `/help` that knows them all. */
export function catalogueWith(...added: Catalogue[]): Catalogue {
  const parts = [...Object.values(AREAS), ...added];
  const areas = [
    ...Object.entries(AREAS).map(([heading, { commands }]) => ({ heading, commands })),
    { heading: ENGLISH.helpAreaAddons, commands: added.flatMap((part) => part.commands) },
  ];
  return {
    commands: [...parts.flatMap((part) => part.commands), help(areas)],
    actions: parts.flatMap((part) => part.actions),
  };
}
