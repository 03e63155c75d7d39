import { randomUUID } from "node:crypto";
import { readFile, stat } from "node:fs/promises";
import { basename } from "node:path";
import { createInterface } from "node:readline";
import type { App } from "../../app.ts";
import { CONSOLE } from "../../core/actor.ts";
import { MINUTE, msUntil, waitFor } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Upload } from "../../dispatch/option.ts";
import { runTyped } from "../../dispatch/typed-command.ts";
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

async function obey(line: string, { dispatcher }: App, screen: Screen): Promise<void> {
  const [id, actor] = [randomUUID(), CONSOLE];
  const button = screen.button(line.replace(/^\[(.*)\]$/, "$1"));
  const outcome = await (button
    ? dispatcher.dispatch({ id, actor, customId: button.custom_id })
    : runTyped(dispatcher, {
        id,
        actor,
        line: line.replace(/ --yes$/, ""),
        confirm: line.endsWith(" --yes"),
        upload: localFile,
      }));
  await screen.reply(outcome.reply);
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
  let waiting = false;
  screen.afterPrint = () => terminal && waiting && input.prompt(true);
  const ask = (): void => {
    waiting = true;
    screen.afterPrint();
  };
  ask();
  for await (const typed of input) {
    const line = typed.trim();
    waiting = false;
    if (signal.aborted || line === "exit" || line === "quit") break;
    if (line !== "" && !terminal) screen.print(`> ${line}`);
    if (line === "wait") await settle(app, signal);
    else if (line !== "") await obey(line, app, screen);
    ask();
  }
  waiting = false;
  input.close();
  if (!terminal) await settle(app, signal);
}
