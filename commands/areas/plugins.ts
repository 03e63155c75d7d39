import { group } from "../../src/dispatch/command.ts";
import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { config, restoreValues } from "../config.ts";
import { data } from "../data.ts";
import { lang } from "../lang.ts";
import { pack } from "../pack.ts";
import { perms } from "../perms.ts";
import { controlCommands } from "../plugins/control.ts";
import { releaseActions, releaseCommands } from "../plugins/releases.ts";

const pluginsCommand = group({
  name: "plugins",
  description: "Manage the plugins of Oxide and Carbon",
  subcommands: [...controlCommands, ...releaseCommands],
});

export const plugins: Catalogue = {
  commands: [pluginsCommand, perms, config, data, lang, pack],
  actions: [...releaseActions, restoreValues],
};
