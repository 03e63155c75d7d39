import { code, inline, stamp } from "../src/discord/markdown.ts";
import { COLORS } from "../src/discord/message.ts";
import { action, command, group, previewed } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { listSome, truncate } from "../src/formats/text.ts";
import { VOTE_BUTTON } from "../src/services/votes/ballot-box.ts";
import { playerOption } from "./options/player.ts";

const permission = "votes.manage";
const server = option.server().optional();
const topic = option
  .text("What the vote is on, if there are several", {
    max: 40,
    complete({ actor, typed }, { votes }) {
      const questions = new Map(votes.topicsFor(actor).map((matter) => [matter.name, matter.topic.question]));
      return matching(
        Array.from(questions, ([value, question]) => ({
          name: truncate(`${value}: ${question}`, 100),
          value,
        })),
        typed,
      );
    },
  })
  .optional();

export const vote = command({
  name: "vote",
  description: "Vote for something to happen on the server that you are on",
  permission: "public",
  private: true,
  options: { topic, server },
  run: async ({ actor, args }, { votes }) => ({ content: await votes.cast(actor, args) }),
});

export const voteButton = action({
  name: VOTE_BUTTON,
  permission: "public",
  run: async ({ actor, value }, { votes }) => ({ content: await votes.castOn(actor, Number(value)) }),
});

const list = command({
  name: "list",
  description: "Show how each vote stands, and who is barred",
  permission,
  effect: "reads",
  options: { server },
  async run({ actor, args }, { votes }) {
    const { server: where, topics, barred } = await votes.overview(actor, args.server);
    const lines = topics.map(({ name, topic: { command: runs }, open }) => {
      const state = open
        ? `${open.votes} of ${open.needed} votes, and ends ${stamp(open.endsAt, "R")}`
        : "not open";
      return `**${inline(name)}** runs ${code(truncate(runs, 80))}: ${state}`;
    });
    if (barred.length > 0)
      lines.push(
        `Barred: ${inline(
          listSome(
            barred.map(({ name }) => name),
            25,
          ),
        )}`,
      );
    const description = lines.join("\n") || "The owner has defined none in garrison.toml.";
    return { embeds: [{ title: `Votes on ${inline(where.name)}`, description, color: COLORS.neutral }] };
  },
});

const pass = previewed({
  name: "pass",
  description: "Run a vote's command now, whatever the count",
  permission,
  options: { topic, server },
  async preview({ actor, args }, { votes }) {
    const matter = await votes.matterFor(actor, args);
    const content = `Garrison will run ${code(matter.topic.command)} on **${inline(matter.server.name)}**, and say that the vote has passed.`;
    return { message: { content }, plan: { server: matter.server.id, topic: matter.name } };
  },
  confirm: async ({ actor, plan }, { votes }) => ({
    content: `The game has run ${code((await votes.pass(actor, plan)).topic.command)}.`,
  }),
});

const cancel = command({
  name: "cancel",
  description: "End a vote without its command",
  permission,
  options: { topic, server },
  run: async ({ actor, args }, { votes }) => ({
    content: `Cancelled the vote on ${inline((await votes.cancel(actor, args)).name)}.`,
  }),
});

const bars = [true, false].map((barred) =>
  command({
    name: barred ? "bar" : "unbar",
    description: barred
      ? "Stop a player from voting, and from being counted"
      : "Let a barred player vote again",
    permission,
    options: { player: playerOption(), server },
    async run({ actor, args }, { votes }) {
      const { name } = await votes.setBarred(actor, args, barred);
      return { content: `**${inline(name)}** ${barred ? "can no longer vote" : "can vote again"}.` };
    },
  }),
);

export const votes = group({
  name: "votes",
  description: "Oversee players' votes",
  subcommands: [list, pass, cancel, ...bars],
});
