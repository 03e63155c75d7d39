import { randomUUID } from "node:crypto";
import type { FastifyInstance } from "fastify";
import { z } from "zod";
import type { Lease } from "../cluster/lease.ts";
import type { Clock } from "../core/clock.ts";
import { Refusal } from "../core/refusal.ts";
import { toStored } from "../discord/message.ts";
import { toPlainText } from "../discord/plain-text.ts";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import type { Upload } from "../dispatch/option.ts";
import { confirmButtonOf, runTyped } from "../dispatch/typed-command.ts";
import type { Services } from "../services/index.ts";
import { STATUS } from "./errors.ts";
import { addRoute } from "./route.ts";

const commandBody = z
  .strictObject({
    command: z.string().optional().describe("A slash command as text, such as /status server:main."),
    confirm: z.boolean().optional().describe("Confirms the command if it is previewed."),
    files: z.record(z.string(), z.base64()).optional().describe("The files that attachment options name."),
    press: z
      .string()
      .max(100)
      .optional()
      .describe("In place of a command: the custom_id of a button, select or form."),
    values: z.array(z.string()).optional().describe("What is picked in the select."),
    fields: z.record(z.string(), z.string()).optional().describe("What is entered in the form."),
  })
  .refine(
    ({ command, press }) => (command === undefined) !== (press === undefined),
    "give either command or press",
  );

const commandAnswer = z.object({
  text: z.string().describe("The reply as plain text."),
  reply: z.looseObject({}).describe("The reply as a Discord message, with its files in base64."),
  page: z.object({ number: z.int(), count: z.int() }).optional(),
  modal: z.looseObject({}).optional().describe("The form that the command opens."),
});

const LARGEST_BODY = 32 * 1024 * 1024;

function uploadFrom(files: Readonly<Record<string, string>>): (name: string) => Promise<Upload> {
  return async (name) => {
    if (!Object.hasOwn(files, name))
      throw new Refusal("invalid_input", `The file "${name}" was not sent with the command.`);
    const data = Buffer.from(files[name] ?? "", "base64");
    return { name: name.replace(/^.*[/\\]/, ""), size: data.length, read: async () => data };
  };
}

interface CommandsRouteDeps {
  readonly dispatcher: Dispatcher;
  readonly services: Services;
  readonly lease: Lease;
  readonly clock: Clock;
  readonly timezone: string;
}

export function commandsRoute(
  app: FastifyInstance,
  { dispatcher, services, lease, clock, timezone }: CommandsRouteDeps,
): void {
  addRoute(app, services, {
    method: "POST",
    path: "/v1/commands",
    summary: "Run a slash command, or press a button",
    guard: "token",
    body: commandBody,
    bodyLimit: LARGEST_BODY,
    replies: {
      200: { description: "The command's reply.", schema: commandAnswer },
      409: { description: "`confirmation_required`, with the preview beside it, or a conflict." },
      503: { description: "`not_leader`: this node follows, and has done nothing." },
    },
    async handle({ actor, body: given, request, response }) {
      if (!lease.held)
        return response.code(503).send({ error: "not_leader", message: lease.refusal().message });
      const { command = "", confirm, files = {}, press, values, fields } = given;
      const id = `${actor.id}:${String(request.headers["idempotency-key"] ?? randomUUID()).slice(0, 200)}`;
      const outcome = await (press === undefined
        ? runTyped(dispatcher, { id, actor, line: command, confirm, upload: uploadFrom(files) })
        : dispatcher.dispatch({ id, actor, customId: press, values, fields }));
      if (outcome.error) {
        return response
          .code(STATUS[outcome.error.code])
          .send({ error: outcome.error.code, message: outcome.error.message });
      }
      const { reply } = outcome;
      const page = reply.page && { number: reply.page.number, count: reply.page.count };
      const body = {
        text: toPlainText(reply, { now: clock.now(), timezone }),
        reply: toStored(reply),
        page,
        modal: reply.modal,
      };
      if (!confirmButtonOf(outcome)) return body;
      const message =
        "Nothing was done. Send the command again with confirm: true, or press its Confirm button.";
      return response
        .code(STATUS.confirmation_required)
        .send({ error: "confirmation_required", message, ...body });
    },
  });
}
