import { code, inline, stamp } from "../src/discord/markdown.ts";
import { type Action, action, command, group } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { plural } from "../src/formats/text.ts";
import { EVENT_BEGIN, EVENT_TURN } from "../src/services/events/page-view.ts";
import { listPage } from "./views/lists.ts";
import { textReply } from "./views/results.ts";

const server = option.server().optional();

const list = command({
  name: "list",
  description: "List a server's events in the order of drawing",
  permission: "events.run",
  effect: "reads",
  paged: true,
  options: { server },
  async run({ actor, args, page }, { eventRuns }) {
    const { server: where, running, pool } = await eventRuns.overview(actor, args.server);
    const items = pool.map(({ event: { script }, obstacle }) => {
      const state =
        script.id === running?.eventId ? `is running, and ends ${stamp(running.endsAt, "R")}` : obstacle;
      return `${code(script.id)} ${state ?? "can be drawn"}`;
    });
    const title = `${plural(items.length, "event")} on ${inline(where.name)}`;
    const empty = "There are none. Put a pack in the events folder, and use /event reload.";
    return listPage({ title, items, lineOf: String, empty }, page);
  },
});

const start = command({
  name: "start",
  description: "Draw the next event, or start one by its id",
  permission: "events.run",
  options: {
    event: option
      .text("This one, whatever its conditions say", {
        max: 100,
        complete: ({ typed }, { eventLibrary }) =>
          matching(
            eventLibrary.loaded.events.map(({ script: { id } }) => ({ name: id, value: id })),
            typed,
          ),
      })
      .optional(),
    server,
  },
  async run({ actor, args }, { eventRuns }) {
    const { eventId, endsAt } = await eventRuns.start(actor, args.server, args.event);
    return { content: `${code(eventId)} has begun, and ends ${stamp(endsAt, "R")}.` };
  },
});

const stop = command({
  name: "stop",
  description: "End the event that is running",
  permission: "events.run",
  options: { server },
  run: async ({ actor, args }, { eventRuns }) => ({
    content: `${code((await eventRuns.stop(actor, args.server)).eventId)} has ended.`,
  }),
});

const reload = command({
  name: "reload",
  description: "Read the event files again, and list their faults",
  permission: "events.reload",
  options: {},
  async run({ actor }, { eventLibrary }) {
    const { events, problems } = await eventLibrary.reload(actor);
    const summary = `Loaded ${plural(events.length, "event")}.`;
    if (problems.length === 0) return { content: summary };
    const lines = problems.map(({ text, warning }) => `${warning ? "warning" : "fault"}: ${text}`);
    return textReply(`${summary} An event with a fault is left out.`, lines.join("\n"), "events.txt");
  },
});

export const event = group({
  name: "event",
  description: "Run stories with choices that pay in game",
  subcommands: [list, start, stop, reload],
});

const choose: Action["run"] = ({ actor, value }, { eventChoices }) => {
  const [runId, page = "", chosen = ""] = value.split(":");
  return eventChoices.choose(actor, { runId: Number(runId), page, option: chosen });
};

export const eventActions: readonly Action[] = [
  action({ name: EVENT_BEGIN, permission: "public", run: choose }),
  action({ name: EVENT_TURN, permission: "public", updates: true, run: choose }),
];
