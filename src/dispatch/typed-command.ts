import type { Actor } from "../core/actor.ts";
import { buttonsOf } from "../discord/plain-text.ts";
import { leavesOf } from "./command.ts";
import type { Dispatcher, Outcome } from "./dispatcher.ts";
import type { Upload } from "./option.ts";
import { type Invocation, parseCommandLine } from "./parse.ts";

export interface TypedCommand {
  readonly id: string;
  readonly actor: Actor;
  readonly line: string;
  /** Presses Confirm if the command is previewed. */
  readonly confirm?: boolean | undefined;
  /** Finds the file that an attachment option names. */
  readonly upload?: (name: string) => Promise<Upload>;
}

export function confirmButtonOf({ reply }: Outcome): string | undefined {
  return buttonsOf(reply).find((button) => button.custom_id.startsWith("confirm:"))?.custom_id;
}

async function withUploads(
  dispatcher: Dispatcher,
  { path, options }: Invocation,
  { upload }: TypedCommand,
): Promise<Invocation> {
  const declared = new Map(leavesOf(dispatcher.commands)).get(path)?.options ?? {};
  const entries = Object.entries(options).map(async ([name, value]) => [
    name,
    upload && declared[name]?.type === "attachment" ? await upload(String(value)) : value,
  ]);
  return { path, options: Object.fromEntries(await Promise.all(entries)) };
}

/** Runs a command that was typed as text, in a terminal or over HTTP. */
export async function runTyped(dispatcher: Dispatcher, typed: TypedCommand): Promise<Outcome> {
  const { id, actor, line, confirm } = typed;
  let invocation: Invocation;
  try {
    invocation = await withUploads(dispatcher, parseCommandLine(line, dispatcher.commands), typed);
  } catch (error) {
    return dispatcher.failure(actor, "command", error);
  }
  const outcome = await dispatcher.dispatch({ id, actor, ...invocation });
  const customId = confirm ? confirmButtonOf(outcome) : undefined;
  return customId ? dispatcher.dispatch({ id, actor, customId }) : outcome;
}
