import { SIZES, WIPE_KINDS } from "../../src/config/maintenance/wipes.ts";
import type { Args } from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import type { WipeWishes } from "../../src/orchestrator/wipe/spec.ts";
import { parseSeed } from "../../src/services/wipes/wishes.ts";

export const delayOption = option
  .text("A delay such as 90, 5m or 1h 2m 3s, or a clock time such as 4:30", { max: 40 })
  .optional();

export const mapOptions = {
  kind: option.choice("A full wipe also clears blueprints and player data", WIPE_KINDS).optional(),
  seed: option.text("A number, random, or same", { max: 20 }).optional(),
  size: option.integer("The size of the map", SIZES).optional(),
  "map-url": option.text("The address of a custom map", { max: 500 }).optional(),
};

export const switchOptions = {
  blueprints: option.boolean("Clear blueprints").optional(),
  "player-data": option.boolean("Clear deaths, states, contacts, clans and sign images").optional(),
  pairings: option.boolean("Clear Rust+ pairings").optional(),
  "plugin-data": option.boolean("Clear the plugin data that the config names").optional(),
  "data-files": option.text("More plugin data to clear, with commas between", { max: 500 }).optional(),
  level: option.text("The level, such as Procedural Map", { max: 60 }).optional(),
  hostname: option.text("The server's new name", { max: 200 }).optional(),
  description: option.text("Its new description. \\n starts a line", { max: 1000 }).optional(),
};

export const worldOption = option
  .boolean("With false, the world stays and only what is switched on goes")
  .optional();

export function wishesFrom(args: Args<typeof mapOptions & typeof switchOptions>): WipeWishes {
  const { kind, seed, size, blueprints, pairings, level, hostname, description } = args;
  return {
    ...{ kind, size, blueprints, pairings, level, hostname, description },
    seed: seed === undefined ? undefined : parseSeed(seed),
    mapUrl: args["map-url"],
    playerData: args["player-data"],
    pluginData: args["plugin-data"],
    dataFiles: args["data-files"]?.split(/\s*,\s*/).filter(Boolean),
  };
}
