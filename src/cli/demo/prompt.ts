import { randomUUID } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { createInterface } from "node:readline";
import type { App } from "../../app.ts";
import { CONSOLE } from "../../core/actor.ts";
import { MINUTE, msUntil, waitFor } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Form, fieldsOf } from "../../discord/components.ts";
import type { Outcome, Pressed } from "../../dispatch/dispatcher.ts";
import type { Upload } from "../../dispatch/option.ts";
import { runTyped } from "../../dispatch/typed-command.ts";
import { DURATION_EXAMPLES, parseDuration } from "../../formats/duration.ts";
import { hasUndelivered } from "../../outbox/delivery.ts";
import type { Screen } from "./screen.ts";

async function localFile(path: string): Promise<Upload> {
  const found = await stat(path).catch(() => undefined);
  if (!found?.isFile()) throw new Refusal("not_found", `${path} is not a file.`);
  return { name: basename(path), size: found.size, read: () => readFile(path) };
}

/** Lets what is about to happen happen, and be shown. */
async function settle({ foundation: { operations, db, clock } }: App, signal: AbortSignal): Promise<void> {
  const quiet = async (): Promise<boolean> =>
    signal.aborted ||
    ((await operations.running()).every(({ dueAt }) => msUntil(clock, dueAt) > MINUTE / 2) &&
      !(await hasUndelivered(db)));
  await waitFor(clock, quiet, { timeoutMs: 3 * MINUTE });
}

/** `wait`, or `wait 10s` for what is scheduled and not yet under way. */
async function wait(typed: string, app: App, screen: Screen, signal: AbortSignal): Promise<void> {
  const ms = parseDuration(typed.trim() || "0");
  if (ms === undefined) return screen.print(`wait takes nothing, or a time such as ${DURATION_EXAMPLES}.`);
  await app.foundation.clock.sleep(ms, signal);
  await settle(app, signal);
}

/** The next line that is typed, or undefined once there will be none. */
type ReadLine = () => Promise<string | undefined>;

/** Asks for one field after another. Undefined if the input ends first. */
async function fillIn(form: Form, read: ReadLine, screen: Screen): Promise<Pressed | undefined> {
  screen.print(`${form.title} (an empty line keeps what is shown, and "" empties it)`);
  const fields: Record<string, string> = {};
  for (const { name, label, value = "", placeholder, multiline } of fieldsOf(form)) {
    const hints = [placeholder, multiline && "\\n starts a new line"].filter(Boolean).join("; ");
    screen.print(`${label}${hints && ` (${hints})`}: ${value}`.replace(/[^\P{Cc}\n]/gu, ""));
    const line = await read();
    if (line === undefined) return undefined;
    const entered = multiline ? line.replaceAll("\\n", "\n") : line;
    fields[name] = line === '""' ? "" : entered || value;
  }
  return { customId: form.custom_id, fields };
}

async function obey(line: string, { dispatcher }: App, read: ReadLine, screen: Screen): Promise<void> {
  const press = (pressed: Pressed): Promise<Outcome> =>
    dispatcher.dispatch({ id: randomUUID(), actor: CONSOLE, ...pressed });
  const pressed = line.startsWith("/") ? undefined : screen.controls.find(line);
  const { reply } = await (pressed
    ? press(pressed)
    : runTyped(dispatcher, {
        id: randomUUID(),
        actor: CONSOLE,
        line: line.replace(/ --yes$/, ""),
        confirm: line.endsWith(" --yes"),
        upload: localFile,
      }));
  if (!reply.modal) return screen.reply(reply);
  const submitted = await fillIn(reply.modal, read, screen);
  if (submitted) await screen.reply((await press(submitted)).reply);
}

/** Takes commands from the keyboard or a pipe, until that ends or `signal` aborts. */
export async function prompt(app: App, screen: Screen, signal: AbortSignal): Promise<void> {
  const terminal = process.stdin.isTTY === true;
  const input = createInterface({
    input: process.stdin,
    output: terminal ? process.stdout : undefined,
    prompt: "> ",
    signal,
  });
  const lines = input[Symbol.asyncIterator]();
  let waiting = false;
  screen.afterPrint = () => terminal && waiting && input.prompt(true);
  const read: ReadLine = async () => {
    waiting = true;
    screen.afterPrint();
    const { done, value } = await lines.next();
    waiting = false;
    if (done || signal.aborted) return undefined;
    if (value.trim() !== "" && !terminal) screen.print(`> ${value.trim()}`);
    return value.trim();
  };
  for (let line = await read(); line !== undefined && !/^(exit|quit)$/.test(line); line = await read()) {
    if (/^wait( |$)/.test(line) && (line === "wait" || !screen.controls.find(line)))
      await wait(line.slice("wait".length), app, screen, signal);
    else if (line !== "") await obey(line, app, read, screen);
  }
  input.close();
  if (!terminal) await settle(app, signal);
}
