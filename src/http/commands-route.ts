import { randomUUID } from "node:crypto";
import type { FastifyInstance, FastifyRequest } from "fastify";
import { z } from "zod";
import type { Actor } from "../core/actor.ts";
import type { Clock } from "../core/clock.ts";
import { Refusal } from "../core/refusal.ts";
import { toStored } from "../discord/message.ts";
import { toPlainText } from "../discord/plain-text.ts";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import type { Upload } from "../dispatch/option.ts";
import { confirmButtonOf, runTyped } from "../dispatch/typed-command.ts";
import type { Tokens } from "../services/tokens/tokens.ts";
import { STATUS } from "./errors.ts";

export const commandBody = z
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

const LARGEST_BODY = 32 * 1024 * 1024;

export function bearerOf(request: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
}

function uploadFrom(files: Readonly<Record<string, string>>): (name: string) => Promise<Upload> {
  return async (name) => {
    if (!Object.hasOwn(files, name))
      throw new Refusal("invalid_input", `The file "${name}" was not sent with the command.`);
    const data = Buffer.from(files[name] ?? "", "base64");
    return { name: name.replace(/^.*[/\\]/, ""), size: data.length, read: async () => data };
  };
}

export function commandsRoute(
  app: FastifyInstance,
  {
    dispatcher,
    tokens,
    clock,
    timezone,
  }: { dispatcher: Dispatcher; tokens: Tokens; clock: Clock; timezone: string },
): void {
  app.decorateRequest("actor");
  // The token is checked before the body is read, so a stranger cannot make Garrison hold one.
  const onRequest = async (request: FastifyRequest): Promise<void> =>
    request.setDecorator("actor", await tokens.authenticate(bearerOf(request)));

  app.post("/v1/commands", { onRequest, bodyLimit: LARGEST_BODY }, async (request, response) => {
    const actor = request.getDecorator<Actor>("actor");
    const { command = "", confirm, files = {}, press, values, fields } = commandBody.parse(request.body);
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
  });
}
