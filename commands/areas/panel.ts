import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { mods } from "../mods/index.ts";
import { panelActions, panel as panelCommand } from "../panel/index.ts";
import { settingsActions } from "../settings/actions.ts";
import { settings } from "../settings/index.ts";

export const panel: Catalogue = {
  commands: [panelCommand, settings, mods],
  actions: [...panelActions, ...settingsActions],
};
