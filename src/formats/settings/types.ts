import { IANAZone } from "luxon";
import { z } from "zod";
import {
  type ClockTime,
  DURATION_EXAMPLES,
  formatClockTime,
  parseClockTime,
  parseDuration,
} from "../duration.ts";
import { suggest } from "../text.ts";
import type { TomlValue } from "../toml/parse.ts";
import type { ValueType } from "./schema.ts";

function onText(change: (text: string) => TomlValue): (value: TomlValue) => TomlValue {
  return (value) => (typeof value === "string" ? change(value) : value);
}

/** Digits typed without quotes. The parser keeps large ones exact. */
function digitsAsText(value: TomlValue): TomlValue {
  return typeof value === "bigint" || Number.isSafeInteger(value) ? String(value) : value;
}

function trimmed(value: TomlValue): TomlValue {
  return onText((text) => text.trim())(digitsAsText(value));
}

/** Text that `read` turns into a value, or into undefined if it is not valid. */
export function parsedText<T>(
  name: string,
  read: (text: string) => T | undefined,
  complaint: string | ((text: string) => string),
): ValueType<T> {
  const complain = (text: string): string => (typeof complaint === "string" ? complaint : complaint(text));
  const shown = (input: unknown): string => (typeof input === "object" ? "…" : String(input));
  const schema = z.string({ error: (issue) => complain(shown(issue.input)) }).transform((text, context) => {
    const value = read(text);
    if (value === undefined) context.addIssue({ code: "custom", message: complain(text) });
    return value ?? z.NEVER;
  });
  return { name, schema, normalize: trimmed };
}

export function matching(name: string, pattern: RegExp, complaint: string): ValueType<string> {
  return parsedText(name, (text) => (pattern.test(text) ? text : undefined), complaint);
}

const filledText = z.string("must be text in quotes").min(1, "must not be empty");

export const text: ValueType<string> = { name: "text", schema: filledText, normalize: trimmed };

/** Text whose spaces may matter, such as a password. */
export const exactText: ValueType<string> = { name: "text", schema: filledText, normalize: digitsAsText };

export const flag: ValueType<boolean> = {
  name: "true or false",
  schema: z.boolean("must be true or false"),
  normalize: onText((word) => (/^\s*(true|false)\s*$/i.test(word) ? /true/i.test(word) : word)),
};

/** Numbers also come as text, since that is all that an environment variable can hold. */
const numeric = onText((digits) => (/^\s*-?\d+(\.\d+)?\s*$/.test(digits) ? Number(digits) : digits));

export function integer(min: number, max: number): ValueType<number> {
  const rule = `must be a whole number from ${min} to ${max}`;
  return { name: "number", schema: z.int(rule).min(min, rule).max(max, rule), normalize: numeric };
}

export function decimal(min: number, max: number): ValueType<number> {
  const rule = `must be a number from ${min} to ${max}`;
  return { name: "number", schema: z.number(rule).min(min, rule).max(max, rule), normalize: numeric };
}

export function choice<const Choice extends string>(choices: readonly Choice[]): ValueType<Choice> {
  const find = (word: string): Choice | undefined =>
    choices.find((candidate) => candidate.toLowerCase() === word.trim().toLowerCase());
  return {
    ...parsedText(choices.join(", "), find, (word) => `cannot be "${word}". ${suggest(word, choices)}`),
    normalize: onText((word) => find(word) ?? word),
  };
}

/** A single value stands for a list of one, and repeats are dropped. */
export function list<T>(item: ValueType<T>): ValueType<readonly T[]> {
  const normalize = item.normalize ?? ((value: TomlValue): TomlValue => value);
  return {
    name: `list of ${item.name}`,
    schema: z.array(item.schema),
    normalize: (value) => [...new Set((Array.isArray(value) ? value : [value]).map(normalize))],
  };
}

/** In milliseconds. */
export const duration: ValueType<number> = parsedText(
  "duration",
  parseDuration,
  `must be a duration such as ${DURATION_EXAMPLES}`,
);

export const clockTime: ValueType<ClockTime> = {
  ...parsedText("clock time", parseClockTime, 'must be a 24-hour time such as "04:00"'),
  normalize: onText((typed) => {
    const time = parseClockTime(typed.replace(/^(\d+:\d+):00$/, "$1"));
    return time ? formatClockTime(time) : typed;
  }),
};

export const timeZone: ValueType<string> = parsedText(
  "time zone",
  (name) => (IANAZone.isValidZone(name) ? name : undefined),
  (name) => `"${name}" is not an IANA time zone. ${suggest(name, Intl.supportedValuesOf("timeZone"))}`,
);

export const discordId: ValueType<string> = matching(
  "Discord id",
  /^\d{17,20}$/,
  "must be a Discord id of 17 to 20 digits. Turn on Developer Mode in Discord, right-click, and choose Copy ID",
);
