import { code, inline, stamp } from "../src/discord/markdown.ts";
import { action, command, group, previewed } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { listSome, plural, truncate } from "../src/formats/text.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { VOTE_BUTTON } from "../src/services/votes/ballot-box.ts";
import { playerOption } from "./options/player.ts";
import { listPage } from "./views/lists.ts";
import { previewOf } from "./views/preview.ts";

const permission = "votes.manage";
const server = option.server().optional();
const topic = option
  .text(ENGLISH.aboutVoteOptionTopic, {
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
  description: ENGLISH.aboutVote,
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
  paged: true,
  options: { server },
  async run({ actor, args, page }, { votes }) {
    const { server: where, topics, barred } = await votes.overview(actor, args.server);
    const lines = topics.map(({ name, topic: { command: runs }, open }) => {
      const state = open
        ? `${open.votes} of ${open.needed} votes, and ends ${stamp(open.endsAt, "R")}`
        : "not open";
      return `**${inline(name)}** runs ${code(truncate(runs, 80))}: ${state}`;
    });
    const names = barred.map(({ name }) => truncate(name, 32));
    const note = names.length > 0 ? `Barred: ${inline(listSome(names, 25))}` : undefined;
    const title = `${plural(lines.length, "vote topic")} on ${inline(where.name)}`;
    const empty = "There are none. The owner can define one in garrison.toml.";
    return listPage({ title, items: lines, lineOf: String, empty, note }, page);
  },
});

const pass = previewed({
  name: "pass",
  description: "Run a vote's command now, whatever the count",
  permission,
  options: { topic, server },
  async preview({ actor, args }, { votes }) {
    const matter = await votes.matterFor(actor, args);
    const message = previewOf(`Pass the vote on ${matter.name}?`, [
      `Garrison will run ${code(matter.topic.command)} on **${inline(matter.server.name)}**, and say that the vote has passed.`,
    ]);
    return { message, plan: { server: matter.server.id, topic: matter.name } };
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
