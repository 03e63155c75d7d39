import { SEEDS } from "../src/config/maintenance/wipes.ts";
import { inline, stamp } from "../src/discord/markdown.ts";
import { COLORS, type Message } from "../src/discord/message.ts";
import { action, command, group } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { plural } from "../src/formats/text.ts";
import { CAST_MAP_VOTE, type Tally } from "../src/services/wipes/map-ballot.ts";
import { mapOptions } from "./options/wipe.ts";

const server = option.server().optional();
const permission = "mapvote.manage";

function stateLine({ vote }: Tally): string {
  if (vote.state === "draft") return "It is not open yet. Open it with /mapvote open.";
  if (vote.state === "open" && vote.closesAt)
    return `It is open in <#${vote.channelId}>, and closes ${stamp(vote.closesAt, "R")}.`;
  const winner = vote.offers[vote.winner ?? -1];
  return winner ? `**${inline(winner.name)}** is the next wipe's map.` : "It is over, with no winner.";
}

function tallyReply(tally: Tally): Message {
  const lines = tally.vote.offers.map(
    ({ name }, index) => `${index + 1}. ${inline(name)}: ${plural(tally.counts[index] ?? 0, "vote")}`,
  );
  const description = [...lines, stateLine(tally)].join("\n");
  return {
    embeds: [{ title: `Map vote on ${inline(tally.server.name)}`, description, color: COLORS.neutral }],
  };
}

const add = command({
  name: "add",
  description: "Offer a map",
  permission,
  options: {
    server,
    seed: option.integer("Its seed", SEEDS).optional(),
    size: mapOptions.size,
    "map-url": mapOptions["map-url"],
    name: option.text("What members call it", { max: 60 }).optional(),
    image: option.text("The address of a picture of it", { max: 500 }).optional(),
  },
  run: async ({ actor, args }, { mapVotes }) =>
    tallyReply(await mapVotes.offer(actor, { ...args, mapUrl: args["map-url"], picture: args.image })),
});

const open = command({
  name: "open",
  description: "Post the maps with a button for each",
  permission,
  options: {
    server,
    duration: option
      .duration("How long it is open. The default is until an hour before the next wipe")
      .optional(),
    channel: option.channel("Where, if not in the announcements channel").optional(),
  },
  run: async ({ actor, args }, { mapVotes }) =>
    tallyReply(await mapVotes.open(actor, { ...args, for: args.duration })),
});

const show = command({
  name: "show",
  description: "Show the maps and their votes",
  permission,
  effect: "reads",
  options: { server },
  run: async ({ actor, args }, { mapVotes }) => tallyReply(await mapVotes.show(actor, args.server)),
});

const close = command({
  name: "close",
  description: "End the vote now, and make its winner the next map",
  permission,
  options: { server },
  run: async ({ actor, args }, { mapVotes }) => tallyReply(await mapVotes.close(actor, args.server)),
});

const cancel = command({
  name: "cancel",
  description: "End the vote with no winner",
  permission,
  options: { server },
  run: async ({ actor, args }, { mapVotes }) => tallyReply(await mapVotes.cancel(actor, args.server)),
});

export const mapVoteButton = action({
  name: CAST_MAP_VOTE,
  permission: "public",
  async run({ actor, value }, { mapVotes }) {
    const [, vote = 0, offer = 0] = /^(\d{1,15}):(\d)$/.exec(value) ?? [];
    return { content: await mapVotes.cast(actor, Number(vote), Number(offer)) };
  },
});

export const mapvote = group({
  name: "mapvote",
  description: "Let members choose the next map",
  subcommands: [add, open, show, close, cancel],
});
