import { code, inline } from "../src/discord/markdown.ts";
import { command, group } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { plural, truncate } from "../src/formats/text.ts";
import { squareAt } from "../src/games/rust/world/grid.ts";
import { playerOption } from "./options/player.ts";
import { listPage } from "./views/lists.ts";

const server = option.server().optional();
const filter = option.text("Only those whose name or kind holds this", { max: 60 }).optional();
const PAGE_SIZE = 20;

const list = command({
  name: "list",
  description: "List the map's monuments with their grid squares",
  permission: "public",
  effect: "reads",
  paged: true,
  options: { filter, server },
  async run({ actor, args, page }, { monuments }) {
    const map = await monuments.list(actor, args);
    const lines = [
      ...map.monuments.map(
        ({ name, shortName, position }) =>
          `**${squareAt(map.grid, position)}** ${inline(truncate(name, 50))} ${code(truncate(shortName, 50))}`,
      ),
      ...map.modules.map(
        ({ kind, shortName, count }) =>
          `${count} × ${kind === "lab" ? "lab module" : "tunnel"} ${code(truncate(shortName, 60))}`,
      ),
    ];
    const title = `${plural(map.monuments.length, "monument")} on ${inline(map.server.name)}`;
    return listPage({ title, items: lines, lineOf: String, perPage: PAGE_SIZE }, page);
  },
});

const closest = command({
  name: "closest",
  description: "Find the monument closest to a place",
  permission: "public",
  private: true,
  effect: "reads",
  options: {
    to: option.text("A grid square such as G12, or a position as x y z", { max: 60 }).optional(),
    player: playerOption("For staff: where this player stands").optional(),
    server,
  },
  async run({ actor, args }, { monuments }) {
    const { monument, distance, grid, spot } = await monuments.closest(actor, args);
    const place = `**${inline(monument.name)}** (${squareAt(grid, monument.position)})`;
    const origin = `${spot.y === undefined ? "The middle of" : "That position, in"} ${squareAt(grid, spot)}${spot.y === undefined ? "" : ","}`;
    const nearness = distance === 0 ? "inside" : `${Math.ceil(distance)} m outside`;
    const doubt = monument.approximate
      ? " Its bounds are approximate."
      : monument.rotation === undefined
        ? " Its rotation is unknown, so it is taken to face north."
        : "";
    return { content: `${origin} is ${nearness} ${place}.${doubt}` };
  },
});

const map = command({
  name: "map",
  description: "Draw the map with its grid and monuments",
  permission: "public",
  effect: "reads",
  options: { filter, server },
  run: async ({ actor, args }, { monuments }) => ({
    files: [{ name: "map.png", data: await monuments.draw(actor, args) }],
  }),
});

export const monuments = group({
  name: "monuments",
  description: "Find the monuments of a Rust map",
  subcommands: [list, closest, map],
});
