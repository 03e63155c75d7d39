import { inline, literal } from "../src/discord/markdown.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { listSome, plural, singleLine, truncate } from "../src/formats/text.ts";
import { BOARD_KINDS, BOARD_PERIODS, type Board } from "../src/services/boards/board.ts";
import { METRIC_CHOICES } from "../src/services/charts/chart.ts";
import { STATS } from "../src/services/leaderboards/tallies.ts";
import { colorOption, imageOption, wordsOption } from "./options/appearance.ts";
import { numberedOption } from "./options/numbered.ts";
import { listPage } from "./views/lists.ts";
import { previewOf } from "./views/preview.ts";

const permission = "board.manage";

function label({ id, kind, title, servers }: Board, serverName: (id: string) => string): string {
  const names = servers.map((each) => serverName(each.id));
  const about = title ?? listSome(names, 3);
  return singleLine([id, kind, truncate(about, 70)].filter(Boolean).join(" · "));
}

const id = numberedOption("Which board", async ({ actor, typed }, { boards, serverName }) =>
  matching(
    (await boards.list(actor)).map(({ board }) => ({
      name: label(board, serverName),
      value: String(board.id),
    })),
    typed,
  ),
);

const channel = option.channel("Where it is posted");
const looks = {
  title: wordsOption("Its title", 200),
  description: wordsOption("Text under the title. \\n breaks a line", 1000),
  thumbnail: imageOption("The address of a small picture"),
  color: colorOption("A colour such as #ce422b"),
  chart: option.choice("For a status board: a chart of this", [...METRIC_CHOICES, "none"]).optional(),
  stat: option.choice("For a leaderboard: what it ranks by. The default is kills", STATS).optional(),
  period: option.choice("What the chart or the leaderboard covers", BOARD_PERIODS).optional(),
};

const create = command({
  name: "create",
  description: "Post a message that keeps itself current",
  permission,
  options: {
    kind: option.choice("Live status, server info or a leaderboard", BOARD_KINDS),
    channel,
    server: option.server({ all: true }).optional(),
    ...looks,
  },
  async run({ actor, args }, { boards }) {
    const { id, channelId } = await boards.create(actor, args);
    return { content: `Board ${id} is on its way to <#${channelId}>. /board edit changes it.` };
  },
});

const edit = command({
  name: "edit",
  description: "Change a board. The word none takes a text, colour or picture away",
  permission,
  options: {
    ...{ id, channel: channel.optional(), ...looks },
    add: { ...option.server({ all: true }).optional(), description: "A server to add" },
    note: wordsOption("What the board says about that server", 200),
    remove: { ...option.server().optional(), description: "A server to take off" },
  },
  async run({ actor, args: { id, ...changes } }, { boards }) {
    const { channelId } = await boards.edit(actor, id, changes);
    return { content: `Board ${id} in <#${channelId}> is changed.` };
  },
});

const resend = command({
  name: "resend",
  description: "Post a board afresh at the end of its channel",
  permission,
  options: { id },
  async run({ actor, args }, { boards }) {
    const { id, channelId } = await boards.resend(actor, args.id);
    return { content: `Board ${id} is on its way to <#${channelId}> again.` };
  },
});

const remove = previewed({
  name: "delete",
  description: "Delete a board and its message",
  permission,
  options: { id },
  async preview({ actor, args }, { boards, serverName }) {
    const board = await boards.find(actor, args.id);
    const lines = [inline(label(board, serverName)), `Its message in <#${board.channelId}> is deleted too.`];
    return { plan: board.id, message: previewOf(`Delete board ${board.id}?`, lines) };
  },
  async confirm({ actor, plan }, { boards }) {
    await boards.delete(actor, plan);
    return { content: `Board ${plan} is deleted.` };
  },
});

const list = command({
  name: "list",
  description: "List the boards",
  permission,
  effect: "reads",
  paged: true,
  options: {},
  async run({ actor, page }, { boards, serverName }) {
    const items = (await boards.list(actor)).map(
      ({ board, pausedBy }) =>
        `${inline(label(board, serverName))} in <#${board.channelId}>${pausedBy ? `\n⏸️ Paused. ${literal(pausedBy)}` : ""}`,
    );
    const empty = "There are none. /board create makes one.";
    return listPage(
      { title: plural(items.length, "board"), items, lineOf: String, empty, perPage: 10 },
      page,
    );
  },
});

export const board = group({
  name: "board",
  description: "Post messages that keep themselves current",
  subcommands: [create, list, edit, resend, remove],
});
