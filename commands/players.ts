import { inline } from "../src/discord/markdown.ts";
import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { formatDuration } from "../src/formats/duration.ts";
import { truncate } from "../src/formats/text.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { playerCount } from "../src/services/servers/status-words.ts";
import { listView } from "./views/lists.ts";

export const players = command({
  name: "players",
  description: ENGLISH.aboutPlayers,
  permission: "public",
  effect: "reads",
  paged: true,
  options: { server: option.server().optional() },
  async run({ actor, args, page: wanted }, { status }) {
    const { server, page, words } = await status.players(actor, args.server, wanted);
    const lines = page.items.map(({ name, connectedSeconds }) => {
      const time =
        connectedSeconds === undefined ? "" : ` · ${formatDuration(connectedSeconds * 1000, 2, words)}`;
      return inline(truncate(name, 40)) + time;
    });
    const title = words("playersTitle", {
      server: inline(server.name),
      players: playerCount(page.total, words),
    });
    return listView({ ...page, items: lines }, { title, lineOf: String, empty: words("playersNone") });
  },
});
