import { setting } from "../../formats/settings/schema.ts";
import { list, text } from "../../formats/settings/types.ts";
import { modsSchema } from "./mods.ts";
import { settingsSchema } from "./settings.ts";

/** Tables at the top of the file. */
export const panelSettings = {
  addons: setting(list(text), {
    comment: "Add-ons to load, as paths or package names. Each runs with all of Garrison's own rights.",
    default: [],
    example: ["./addons/night-watch.mjs"],
  }),
  settings: settingsSchema,
};

/** Keys and tables of each server. */
export const panelServerSettings = { mods: modsSchema };
