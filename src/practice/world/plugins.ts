import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { foldersOf } from "../../games/rust/framework.ts";
import { saveProtocolOf } from "../../games/rust/save-files.ts";
import type { PracticeGame, PracticeModule } from "../game.ts";
import { findPlayer } from "../modules/players.ts";
import { pluginCommand, pluginsOf } from "../plugins/loader.ts";
import type { PluginSpec } from "../plugins/source.ts";
import { landmarksOf } from "./terrain.ts";

const config = (settings: object): string => JSON.stringify(settings, null, 2);

const FINDER: PluginSpec = {
  name: "MonumentFinder",
  title: "Monument Finder",
  config: config({ Command: "mf", Monuments: {} }),
};

const WORKCARTS: PluginSpec = {
  name: "AutomatedWorkcarts",
  title: "Automated Workcarts",
  config: config({
    "Default speed": "Fwd_Hi",
    "Default track selection": "Left",
    "Enable map triggers": true,
    "Enable tunnel triggers": { TrainStation: true, LootTunnel: false },
  }),
};

function tier(name: string, code: string, health: number, crates: number | null): object {
  return {
    "Display Name": name,
    "Code (short alias for commands, empty = not selectable by code)": code,
    "Helicopter Health (null = inherit)": health,
    "Number of Crates (null = inherit)": crates,
  };
}

/** The last tier's skin is left out of the allowed ones, as owners often forget to add it. */
const PATROL: PluginSpec = {
  name: "SimplePatrolSignal",
  config: config({
    "Supply Signal Settings": {
      "Skin ID (used when Skin IDs list is empty)": 1000,
      "Skin IDs (random pick - overrides Skin ID when non-empty)": [1000, 1001],
    },
    "Patrol Helicopter Settings": {
      ...{
        "Helicopter Health": 10_000,
        "Main Rotor Health": 750,
        "Tail Rotor Health": 375,
        "Number of Crates": 4,
      },
      ...{
        "Time Before Rockets": 5,
        "Bullet Damage": 20,
        "Gun Max Target Range": 200,
        "Patrol Duration (seconds)": 600,
      },
      "Patrol Tiers (skin id -> per-tier overrides)": {
        1001: tier("Scout", "scout", 6000, null),
        1002: tier("Gunship", "gunship", 30_000, 10),
      },
    },
    "Crate Loot Drops": {
      Enabled: true,
      "Tier Drop Chances (skin id -> percent 0-100)": { 1001: 2, 1002: 0.5 },
    },
  }),
};

const HELI_VOTE: PluginSpec = { name: "KillHeliVote", title: "Kill Heli Vote" };

/** Stand-ins for the plugins that the world's commands drive. */
export const WORLD_PLUGINS: readonly PluginSpec[] = [FINDER, WORKCARTS, PATROL, HELI_VOTE];

const PIECES = [
  ["underwater-lab/moonpool_1200x1500_1way", 2],
  ["tunnel-station/station-sn-0", 4],
  ["tunnel/straight-sn-1", 23],
  ["tunnel/intersection-n", 5],
] as const;

/** Like the real plugin, it gives no positions. */
export const monumentFinder: PracticeModule = (game) =>
  pluginCommand(game, FINDER.name, "mf", ([verb]) => {
    if (verb !== "list") return "mf list <filter>";
    const pieces = PIECES.flatMap(([path, count]) =>
      Array<string>(count).fill(`assets/bundled/prefabs/autospawn/${path}.prefab`),
    );
    return ["Listing monuments:", ...pieces, ...landmarksOf(game).map(({ prefab }) => prefab)].join("\n");
  });

interface SavedTrigger {
  readonly Id: number;
  readonly Enabled?: boolean;
  readonly AddConductor?: boolean;
  readonly TrainCars?: readonly string[];
}

function savedTriggers(game: PracticeGame, file: string, list: string): SavedTrigger[] {
  const path = join(
    game.directory,
    foldersOf(pluginsOf(game).framework ?? "oxide").data,
    WORKCARTS.name,
    `${file}.json`,
  );
  return existsSync(path) ? JSON.parse(readFileSync(path, "utf8").replace(/^\uFEFF/, ""))[list] : [];
}

/** It reads its triggers only as it loads. */
export const workcarts: PracticeModule = (game) => {
  let triggers = new Map<string, SavedTrigger>();
  let conductors = 0;
  pluginsOf(game).on("loaded", (name) => {
    if (name !== WORKCARTS.name) return;
    const map = [
      "proceduralmap",
      game.get("server.worldsize"),
      game.get("server.seed"),
      saveProtocolOf(game.get("practice.protocol")),
    ];
    triggers = new Map([
      ...savedTriggers(game, map.join("."), "MapTriggers").map((each) => [`M${each.Id}`, each] as const),
      ...savedTriggers(game, "TunnelTriggers", "TunnelTriggers").map(
        (each) => [`T${each.Id}`, each] as const,
      ),
    ]);
    conductors = [...triggers.values()].filter(
      ({ AddConductor, TrainCars }) => AddConductor && !TrainCars,
    ).length;
  });
  pluginCommand(game, WORKCARTS.name, "awt.respawn", ([id = ""]) => {
    const trigger = triggers.get(id.toUpperCase());
    if (!trigger) return `Error: Trigger id #<color=#fd4>${id}</color> not found.`;
    if (!trigger.TrainCars?.length) return "Error: That is not a spawn trigger.";
    return trigger.Enabled === false ? "Error: That trigger is disabled." : "";
  });
  pluginCommand(game, WORKCARTS.name, "aw.resetall", () => {
    const answer = `All <color=#fd4>${conductors}</color> conductors have been removed.`;
    conductors = 0;
    return answer;
  });
};

/** The wording is made up, since the real plugins' is not public. A player throws a signal as soon as they get it. */
export const helicopters: PracticeModule = (game) => {
  pluginCommand(game, PATROL.name, "givehelisignal", ([typed, amount = "1", code = "base"]) => {
    const player = findPlayer(game, typed);
    if (!player) return "Player not found.";
    const position = game.run(`server.printpos ${player.id}`);
    queueMicrotask(() => game.log(`[${PATROL.name}] ${player.name} called ${code} at ${position}`));
    return `Gave ${amount} ${code} signal(s) to ${player.name}.`;
  });
  pluginCommand(game, PATROL.name, "patrol.leaderboard.reset", () => "The leaderboard is empty.");
  pluginCommand(game, HELI_VOTE.name, "killhelis", () => "");
};
