import type { Actor } from "../core/actor.ts";
import type { Guard } from "../core/permissions.ts";
import { Refusal } from "../core/refusal.ts";
import { DURATION_EXAMPLES, parseDuration } from "../formats/duration.ts";
import { storable } from "../formats/text.ts";
import { ENGLISH } from "../messages/catalogue.ts";
import { notAmong, sentenceEnd } from "../messages/rules.ts";
import { named, type Phrase, phrase } from "../messages/words.ts";
import { ALL_SERVERS } from "../services/access/access.ts";
import type { Services } from "../services/index.ts";

/** A file that came with a command. */
export interface Upload {
  readonly name: string;
  readonly size: number;
  read(): Promise<Buffer>;
}

/** As Discord delivers it. From a terminal, everything but a file is text. */
export type RawValue = string | number | boolean | Upload;
export type RawOptions = Readonly<Record<string, RawValue>>;

export interface Suggestion {
  readonly name: string;
  readonly value: string;
}

export interface Typing {
  readonly actor: Actor;
  /** The permission of the command that is being typed. */
  readonly guard: Guard;
  readonly typed: string;
  /** The other options so far, none of them checked yet. */
  readonly options: RawOptions;
}

export type Complete = (
  typing: Typing,
  services: Services,
) => readonly Suggestion[] | Promise<readonly Suggestion[]>;

export interface OptionSpec<Value> {
  readonly type: "string" | "integer" | "number" | "boolean" | "user" | "channel" | "role" | "attachment";
  readonly description: string;
  readonly choices?: readonly string[];
  /** The range of a number, or the length of a text. */
  readonly min?: number | undefined;
  readonly max?: number | undefined;
  readonly complete?: Complete | undefined;
  /** Discord's checks run only in its client, so this checks everything again. */
  parse(raw: RawValue, name: string): Value;
}

export interface Option<Value> extends OptionSpec<Value> {
  readonly required: boolean;
  optional(): Option<Value | undefined>;
}

export function defineOption<Value>(spec: OptionSpec<Value>, required = true): Option<Value> {
  return { ...spec, required, optional: () => defineOption<Value | undefined>(spec, false) };
}

/** A rule that a member may break is given as a phrase. */
export function invalid(name: string, rule: string | Phrase): Refusal {
  return new Refusal("invalid_input", (words) =>
    words("optionFault", { name: named(name, words), rule: sentenceEnd(rule, words) }),
  );
}

/** The candidates that hold what was typed, those that start with it first. */
export function matching(candidates: readonly Suggestion[], typed: string): Suggestion[] {
  const wanted = typed.trim().toLowerCase();
  const place = ({ name }: Suggestion): number => name.toLowerCase().indexOf(wanted);
  return candidates
    .filter((each) => place(each) >= 0)
    .sort((a, b) => Math.sign(place(a)) - Math.sign(place(b)));
}

function text(
  description: string,
  { max = 200, complete }: { max?: number; complete?: Complete } = {},
): Option<string> {
  return defineOption({
    type: "string",
    description,
    max,
    complete,
    parse(raw, name) {
      const typed = String(raw).trim();
      if (typed.length > max) throw invalid(name, phrase("ruleLength", { max, length: typed.length }));
      return storable(typed);
    },
  });
}

/** Discord takes no number beyond this. */
const WIDEST = Number.MAX_SAFE_INTEGER;

function numeric(type: "integer" | "number") {
  return (
    description: string,
    { min = -WIDEST, max = WIDEST }: { min?: number; max?: number } = {},
  ): Option<number> =>
    defineOption({
      ...{ type, description, min, max },
      parse(raw, name) {
        const value = /^-?\d+(\.\d+)?(e-?\d+)?$/.test(String(raw)) ? Number(raw) : Number.NaN;
        if (value >= min && value <= max && (type === "number" || Number.isInteger(value))) return value;
        throw invalid(name, phrase(type === "integer" ? "ruleWholeRange" : "ruleRange", { min, max }));
      },
    });
}

function mentionable(type: "user" | "channel" | "role") {
  return (description: string): Option<string> =>
    defineOption({
      type,
      description,
      parse(raw, name) {
        const id = /^(?:<[@#][!&]?)?(\d{17,20})>?$/.exec(String(raw))?.[1];
        if (id) return id;
        throw invalid(name, `must be a ${type}, or its id.`);
      },
    });
}

/** The kinds of option. A command's argument types are inferred from them. */
export const option = {
  text,
  integer: numeric("integer"),
  number: numeric("number"),
  user: mentionable("user"),
  channel: mentionable("channel"),
  role: mentionable("role"),

  boolean: (description: string): Option<boolean> =>
    defineOption({
      type: "boolean",
      description,
      parse(raw, name) {
        if (/^(true|yes|on|false|no|off)$/i.test(String(raw))) return /^(true|yes|on)$/i.test(String(raw));
        throw invalid(name, "must be true or false.");
      },
    }),

  choice: <const Choice extends string>(description: string, choices: readonly Choice[]): Option<Choice> =>
    defineOption({
      type: "string",
      description,
      choices,
      parse(raw, name) {
        const chosen = choices.find((choice) => choice.toLowerCase() === String(raw).toLowerCase());
        if (chosen !== undefined) return chosen;
        throw invalid(name, notAmong(String(raw), choices));
      },
    }),

  /** In milliseconds. */
  duration: (description: string): Option<number> =>
    defineOption({
      type: "string",
      description,
      max: 40,
      parse(raw, name) {
        const ms = parseDuration(String(raw));
        if (ms !== undefined) return ms;
        throw invalid(name, `must be a duration such as ${DURATION_EXAMPLES}.`);
      },
    }),

  attachment: (description: string, { maxMb }: { maxMb: number }): Option<Upload> =>
    defineOption({
      type: "attachment",
      description,
      parse(raw, name) {
        if (typeof raw !== "object") throw invalid(name, "must be a file.");
        if (raw.size > maxMb * 1024 * 1024) throw invalid(name, `takes a file of up to ${maxMb} MB.`);
        return raw;
      },
    }),

  /** Suggests only the servers on which the caller may run the command. */
  server: ({ all = false }: { all?: boolean } = {}): Option<string> =>
    text(all ? ENGLISH.aboutOptionServerOrAll : ENGLISH.aboutOptionServer, {
      max: 100,
      complete({ actor, guard, typed }, { access }) {
        const servers = access
          .serversFor(actor, guard)
          .map(({ id, name }) => ({ name: id === name ? id : `${name} (${id})`, value: id }));
        return matching(
          all && servers.length > 1 ? [{ name: ALL_SERVERS, value: ALL_SERVERS }, ...servers] : servers,
          typed,
        );
      },
    }),
} as const;
