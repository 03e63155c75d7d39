import { inline, stamp, who } from "../src/discord/markdown.ts";
import type { Message } from "../src/discord/message.ts";
import { action, command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import type { GameServer } from "../src/fleet/game-server.ts";
import { truncate } from "../src/formats/text.ts";
import { CANCEL_RESTART } from "../src/orchestrator/power-workflows.ts";
import type { RestartStatus } from "../src/services/restarts/restarts.ts";
import { delayOption } from "./options/wipe.ts";
import { whenWords } from "./views/changeover.ts";
import { limitLines } from "./views/limits.ts";
import { listPage } from "./views/lists.ts";
import { previewOf } from "./views/preview.ts";
import { begunReply, playersOnline } from "./views/results.ts";

const now = previewed({
  name: "now",
  description: "Count down, save, and restart a server",
  permission: "restart.start",
  options: {
    server: option.server().optional(),
    in: delayOption,
    reason: option.text("What players are told").optional(),
    force: option.boolean("Restart it even if it cannot be saved").optional(),
  },
  async preview({ actor, args }, { restarts }) {
    const { plan, server, players } = await restarts.plan(actor, args);
    const back = server.host?.supervisor ? "start it again" : "wait for whatever starts it";
    const lines = [
      `${whenWords(plan.moment)}, Garrison will save the world, kick ${playersOnline(players)}, stop the game and ${back}.`,
      server.config.restart.skipWhenEmpty && "If nobody is playing, the countdown is skipped.",
      ...limitLines(server, "goingBack"),
      plan.reason && `Reason: ${inline(plan.reason)}`,
      plan.force && "**If the save fails, it restarts anyway, and play since the last save is lost.**",
    ];
    return { plan, message: previewOf(`Restart ${server.name}?`, lines) };
  },
  async confirm({ actor, plan }, { restarts }) {
    const begun = await restarts.begin(actor, plan);
    return begunReply(
      `**${inline(begun.server.name)}** restarts ${stamp(begun.operation.dueAt, "R")}.`,
      begun,
    );
  },
});

function cancelled(server: GameServer): Message {
  return { content: `The restart of **${inline(server.name)}** is cancelled.` };
}

const cancel = command({
  name: "cancel",
  description: "Cancel a countdown, the game's own included",
  permission: "restart.cancel",
  options: { server: option.server().optional() },
  run: async ({ actor, args }, { restarts }) => cancelled(await restarts.cancel(actor, args.server)),
});

export const cancelRestartButton = action({
  name: CANCEL_RESTART,
  permission: "restart.cancel",
  run: async ({ actor, value }, { restarts }) =>
    cancelled(await restarts.cancelOperation(actor, Number(value) || 0)),
});

function statusWords({ restart, restartingByItself, nextDaily }: RestartStatus): string {
  if (restart) {
    const state = restart.cancellable ? `restarts ${stamp(restart.dueAt, "R")}` : "is restarting";
    const reason = restart.reason ? `: ${inline(truncate(restart.reason, 80))}` : "";
    return `${state}, begun by ${who(restart.initiator)}${reason}`;
  }
  if (restartingByItself) return "is counting down to a restart of its own";
  return nextDaily
    ? `has its daily restart ${stamp(nextDaily, "R")}, at ${stamp(nextDaily, "t")}`
    : "has no restart planned";
}

const status = command({
  name: "status",
  description: "Show countdowns and the next daily restarts",
  permission: "restart.status",
  effect: "reads",
  paged: true,
  options: { server: option.server({ all: true }).optional() },
  async run({ actor, args, page }, { restarts }) {
    const items = await restarts.status(actor, args.server);
    const lineOf = (each: RestartStatus): string =>
      `**${inline(truncate(each.server.name, 50))}** ${statusWords(each)}`;
    return listPage({ title: "Restarts", items, lineOf, perPage: 12 }, page);
  },
});

export const restart = group({
  name: "restart",
  description: "Restart servers",
  subcommands: [now, cancel, status],
});
