import { renderTemplate, type TemplateValues } from "../formats/template.ts";
import {
  ENGLISH,
  keyOfCause,
  keyOfChoice,
  keyOfDescription,
  keyOfName,
  type MessageKey,
} from "./catalogue.ts";

/** The texts of one audience. */
export type Words = (key: MessageKey, values?: TemplateValues) => string;

/** A text that is put into words once its reader is known. */
export type Phrase = (words: Words) => string;

export type PhraseValues = Readonly<Record<string, string | number | Phrase>>;

/** Garrison's own wording, for logs, scripts and staff. */
export const english: Words = (key, values = {}) => renderTemplate(ENGLISH[key], values);

export function phrase(key: MessageKey, values: PhraseValues = {}): Phrase {
  return (words) => words(key, wordedValues(values, words));
}

export function wordedValues(values: PhraseValues, words: Words): TemplateValues {
  return Object.fromEntries(
    Object.entries(values).map(([name, value]) => [name, typeof value === "function" ? value(words) : value]),
  );
}

function reworded(text: string, key: MessageKey | undefined, words: Words): string {
  return key ? words(key) : text;
}

export function describe(description: string, words: Words): string {
  return reworded(description, keyOfDescription(description), words);
}

/** An option's name, or a command's path. */
export function named(path: string, words: Words): string {
  return path.replace(/\S+/g, (name) => reworded(name, keyOfName(name), words));
}

export function choiceNamed(choice: string, words: Words): string {
  return reworded(choice, keyOfChoice(choice), words);
}

export function because(cause: string): Phrase {
  return (words) => reworded(cause, keyOfCause(cause), words);
}

/** A count in the key's own words, or in those of its twin for exactly one. */
export function counted(key: Countable, count: number, words: Words, values: TemplateValues = {}): string {
  return words(count === 1 ? `${key}One` : key, { count: count.toLocaleString("en-US"), ...values });
}

type Countable = { [Key in MessageKey]: `${Key}One` extends MessageKey ? Key : never }[MessageKey];
