import { code, inline } from "../src/discord/markdown.ts";
import { command, group } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { truncate } from "../src/formats/text.ts";
import { squareAt } from "../src/games/rust/world/grid.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { counted } from "../src/messages/words.ts";
import { playerOption } from "./options/player.ts";
import { listPage } from "./views/lists.ts";

const server = option.server().optional();
const filter = option.text(ENGLISH.aboutMonumentsOptionFilter, { max: 60 }).optional();
const PAGE_SIZE = 20;

const list = command({
  name: "list",
  description: ENGLISH.aboutMonumentsList,
  permission: "public",
  effect: "reads",
  paged: true,
  options: { filter, server },
  async run({ actor, args, page }, { monuments, callers }) {
    const [map, words] = await Promise.all([monuments.list(actor, args), callers.wordsFor(actor)]);
    const lines = [
      ...map.monuments.map(
        ({ name, shortName, position }) =>
          `**${squareAt(map.grid, position)}** ${inline(truncate(name, 50))} ${code(truncate(shortName, 50))}`,
      ),
      ...map.modules.map(({ kind, shortName, count }) =>
        words(kind === "lab" ? "monumentsLab" : "monumentsTunnel", {
          count,
          name: code(truncate(shortName, 60)),
        }),
      ),
    ];
    const title = counted("monumentsTitle", map.monuments.length, words, {
      server: inline(map.server.name),
    });
    return listPage(
      { title, items: lines, lineOf: String, empty: words("monumentsNoMatch"), perPage: PAGE_SIZE },
      page,
    );
  },
});

const closest = command({
  name: "closest",
  description: ENGLISH.aboutMonumentsClosest,
  permission: "public",
  private: true,
  effect: "reads",
  options: {
    to: option.text(ENGLISH.aboutMonumentsClosestOptionTo, { max: 60 }).optional(),
    player: playerOption(ENGLISH.aboutMonumentsClosestOptionPlayer).optional(),
    server,
  },
  async run({ actor, args }, { monuments, callers }) {
    const { monument, distance, grid, spot } = await monuments.closest(actor, args);
    const place = `**${inline(monument.name)}** (${squareAt(grid, monument.position)})`;
    const words = await callers.wordsFor(actor);
    const square = squareAt(grid, spot);
    const origin = words(spot.y === undefined ? "monumentsFromSquare" : "monumentsFromPosition", { square });
    const metres = Math.ceil(distance);
    const found = words(distance === 0 ? "monumentsInside" : "monumentsOutside", { origin, metres, place });
    if (monument.approximate) return { content: `${found} ${words("monumentsApproximate")}` };
    return { content: monument.rotation === undefined ? `${found} ${words("monumentsUnrotated")}` : found };
  },
});

const map = command({
  name: "map",
  description: ENGLISH.aboutMonumentsMap,
  permission: "public",
  effect: "reads",
  options: { filter, server },
  run: async ({ actor, args }, { monuments }) => ({
    files: [{ name: "map.png", data: await monuments.draw(actor, args) }],
  }),
});

export const monuments = group({
  name: "monuments",
  description: ENGLISH.aboutMonuments,
  subcommands: [list, closest, map],
});
