import { inline, literal, stamp } from "../src/discord/markdown.ts";
import { action, command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { formatDuration } from "../src/formats/duration.ts";
import { plural, truncate } from "../src/formats/text.ts";
import { CANCEL_OPERATION } from "../src/orchestrator/changeover/changeover.ts";
import type { Entry } from "../src/services/history/history.ts";
import { listView } from "./views/lists.ts";
import { previewOf } from "./views/preview.ts";
import { begunReply } from "./views/results.ts";

const id = option.integer("Its number", { min: 1, max: Number.MAX_SAFE_INTEGER });

function lineOf({ id, headline, startedAt, finishedAt, status, restored, result }: Entry): string {
  const took = finishedAt ? ` after ${formatDuration(finishedAt.getTime() - startedAt.getTime())}` : "";
  const why = result && status !== "succeeded" ? `. ${inline(truncate(result, 140))}` : "";
  return `**${id}** ${stamp(startedAt)} ${inline(truncate(headline, 80))}${took}${restored ? ", restored" : ""}${why}`;
}

const list = command({
  name: "list",
  description: "List restarts, updates, wipes and backups, newest first",
  permission: "operations.view",
  effect: "reads",
  paged: true,
  options: { server: option.server({ all: true }).optional() },
  async run({ actor, args, page: wanted }, { operationHistory }) {
    const page = await operationHistory.list(actor, args.server, wanted);
    return listView(page, { title: plural(page.total, "operation"), lineOf });
  },
});

const show = command({
  name: "show",
  description: "Show an operation's steps, timings and result. The default is the latest",
  permission: "operations.view",
  effect: "reads",
  options: { id: id.optional() },
  run: ({ actor, args }, { operationHistory }) => operationHistory.show(actor, args.id),
});

const retry = previewed({
  name: "retry",
  description: "Try a failed operation again, with the same choices",
  permission: "operations.view",
  options: { id },
  async preview({ actor, args }, { operationHistory }) {
    const { operation, headline } = await operationHistory.planRetry(actor, args.id);
    const lines = [inline(headline), literal(truncate(operation.result ?? "", 1000))];
    return { plan: args.id, message: previewOf(`Try operation ${args.id} again?`, lines) };
  },
  confirm: async ({ actor, plan }, { operationHistory }) =>
    begunReply("It has begun again.", await operationHistory.retry(actor, plan)),
});

const cancel = command({
  name: "cancel",
  description: "Cancel an operation before its countdown ends",
  permission: "operations.cancel",
  options: { id },
  run: async ({ actor, args }, { operationHistory }) => ({
    content: `${inline(await operationHistory.cancel(actor, args.id))}.`,
  }),
});

export const cancelOperationButton = action({
  name: CANCEL_OPERATION,
  permission: "operations.cancel",
  run: ({ invoke, value }) => invoke("operations cancel", { id: value }),
});

export const operations = group({
  name: "operations",
  description: "See, retry and cancel restarts, updates, wipes and backups",
  subcommands: [list, show, retry, cancel],
});
