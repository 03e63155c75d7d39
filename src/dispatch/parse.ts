import { Refusal } from "../core/refusal.ts";
import { listSome, suggest, truncate } from "../formats/text.ts";
import { named } from "../messages/words.ts";
import { type Args, type Command, type Leaf, type Options, usageOf } from "./command.ts";
import type { RawOptions } from "./option.ts";

export interface Invocation {
  readonly path: string;
  readonly options: RawOptions;
}

const LONGEST_LINE = 20_000;

function findLeaf(
  commands: readonly Command[],
  text: string,
  above: string,
): { path: string; leaf: Leaf; rest: string } {
  const [, word = "", rest = ""] = /^\s*(\S*)(.*)$/s.exec(text) ?? [];
  const found = commands.find(({ name }) => name === word.toLowerCase());
  const names = commands.map(({ name }) => name);
  if (found) {
    const path = `${above} ${found.name}`.trim();
    return "subcommands" in found ? findLeaf(found.subcommands, rest, path) : { path, leaf: found, rest };
  }
  if (above && (word === "" || word.includes(":"))) {
    throw new Refusal("invalid_input", `/${above} needs one of ${listSome(names, 25)}.`);
  }
  const typed = truncate(word, 40);
  throw new Refusal(
    "not_found",
    `There is no command /${`${above} ${typed}`.trim()}. ${suggest(typed, names)}`,
  );
}

/**
 * Reads a command as Discord writes it out: `/say message:Back in five server:main`. A value runs up to the next
 * option's name, unless it is in double quotes. The first option's name may be left out.
 */
export function parseCommandLine(line: string, commands: readonly Command[]): Invocation {
  if (line.length > LONGEST_LINE)
    throw new Refusal("invalid_input", `A command is at most ${LONGEST_LINE} characters long.`);
  const { path, leaf, rest } = findLeaf(commands, line.trim().replace(/^\//, ""), "");
  const names = Object.keys(leaf.options);
  const options: Record<string, string> = {};
  for (let text = rest.trim(); text !== ""; ) {
    const label = /^([\w-]+):/.exec(text)?.[1];
    const labelled = names.find((name) => name === label?.toLowerCase());
    const name = labelled ?? names[0];
    const mistyped = label !== undefined && !labelled && !leaf.options[name ?? ""]?.required;
    if (name === undefined || mistyped || name in options) {
      const fault = labelled ? `has ${labelled} twice` : `has no option "${truncate(label ?? text, 40)}"`;
      throw new Refusal("invalid_input", `/${path} ${fault}. Write it as: ${usageOf(path, leaf)}`);
    }
    const open = names.filter((other) => other !== name && !(other in options));
    const next = open.length === 0 ? "$" : `$|\\s+(?:${open.join("|")}):`;
    const body = labelled ? text.slice(labelled.length + 1) : text;
    const quoted = new RegExp(`^\\s*"((?:[^"\\\\]|\\\\.)*)"(?=${next})`, "is").exec(body);
    const end = quoted?.[0].length ?? body.search(new RegExp(next, "i"));
    options[name] = quoted?.[1]?.replace(/\\(["\\])/g, "$1") ?? body.slice(0, end).trim();
    text = body.slice(end).trim();
  }
  return { path, options };
}

/** Checks what was given against a command's options. An empty text counts as not given. */
export function parseArgs(path: string, leaf: Leaf, given: RawOptions): Args<Options> {
  return Object.fromEntries(
    Object.entries(leaf.options).map(([name, { required, parse }]) => {
      const raw = given[name];
      if (raw !== undefined && (typeof raw !== "string" || raw.trim() !== ""))
        return [name, parse(raw, name)];
      if (required)
        throw new Refusal("invalid_input", (words) =>
          words("optionMissing", {
            command: named(path, words),
            name: named(name, words),
            usage: usageOf(path, leaf, words),
          }),
        );
      return [name, undefined];
    }),
  );
}
