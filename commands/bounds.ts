import { pageOf } from "../src/core/page.ts";
import { inline } from "../src/discord/markdown.ts";
import { command, group } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { plural, truncate } from "../src/formats/text.ts";
import type { BoundedMonument } from "../src/games/rust/world/bounds.ts";
import { squareAt } from "../src/games/rust/world/grid.ts";
import { formatPosition } from "../src/games/rust/world/position.ts";
import { listView } from "./views/lists.ts";
import { reloadWords } from "./views/plugin-reload.ts";

const permission = "monuments.bounds";
const PLUGIN = "Monument Finder";
const PAGE_SIZE = 15;

const server = option.server().optional();
const monument = option.text("Its name or short name", {
  max: 100,
  async complete({ actor, typed, options }, { monuments }) {
    const map = await monuments.list(actor, { server: options.server?.toString() });
    const kinds = new Map(
      map.monuments.map(({ name, shortName }) => [shortName, truncate(`${name} (${shortName})`, 100)]),
    );
    return matching(
      Array.from(kinds, ([value, name]) => ({ name, value })),
      typed,
    );
  },
});

const list = command({
  name: "list",
  description: "List each monument's bounds and rotation",
  permission,
  effect: "reads",
  paged: true,
  options: { server },
  async run({ actor, args, page: wanted }, { bounds }) {
    const map = await bounds.list(actor, args.server);
    const page = pageOf(
      map.monuments.toSorted((a, b) => Number(a.approximate) - Number(b.approximate)),
      wanted,
      PAGE_SIZE,
    );
    const lineOf = ({ name, position, box, approximate, rotation }: BoundedMonument): string => {
      const size = `${formatPosition(box.size).replaceAll(" ", " × ")} m`;
      const extent = approximate ? `approximately ${size}` : `${size} around ${formatPosition(box.centre)}`;
      return `**${inline(truncate(name, 50))}** (${squareAt(map.grid, position)}): ${extent}${rotation === undefined ? "" : `, turned ${rotation}°`}`;
    };
    return listView(page, {
      title: `Bounds of ${plural(page.total, "monument")} on ${inline(map.server.name)}`,
      lineOf,
      note: map.fault && `⚠️ ${inline(truncate(map.fault, 400))}`,
    });
  },
});

const set = command({
  name: "set",
  description: "Set a monument's bounds, in Monument Finder's config",
  permission,
  options: {
    monument,
    size: option.text("Width, height and depth in metres, such as 200 80 150", { max: 60 }),
    center: option
      .text("The middle of the box from the monument's position, as x y z", { max: 60 })
      .optional(),
    server,
  },
  async run({ actor, args }, { bounds }) {
    const change = await bounds.set(actor, { ...args, centre: args.center });
    return {
      content: `Set the bounds of **${inline(change.monument.name)}**. ${reloadWords(PLUGIN, change.reloaded)}`,
    };
  },
});

const rotate = command({
  name: "rotate",
  description: "Say which way a monument faces on this map",
  permission,
  options: {
    monument,
    degrees: option.number("Clockwise from north", { min: -360, max: 360 }),
    near: option.text("A grid square or position, if the map has several", { max: 60 }).optional(),
    server,
  },
  run: async ({ actor, args }, { bounds }) => ({
    content: `The bounds of **${inline(await bounds.rotate(actor, args))}** are turned ${args.degrees}°.`,
  }),
});

const clear = command({
  name: "clear",
  description: "Turn a monument's custom bounds off",
  permission,
  options: { monument, server },
  async run({ actor, args }, { bounds }) {
    const change = await bounds.clear(actor, args);
    return {
      content: `The bounds of **${inline(change.monument.name)}** are approximate again. ${reloadWords(PLUGIN, change.reloaded)}`,
    };
  },
});

export const bounds = group({
  name: "bounds",
  description: "Say how far monuments reach",
  subcommands: [list, set, rotate, clear],
});
