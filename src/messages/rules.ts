import { suggest, truncate } from "../formats/text.ts";
import { type Phrase, phrase, type Words } from "./words.ts";

/** The rule that is broken by a value which is none of the choices. */
export function notAmong(value: string, choices: readonly string[]): Phrase {
  const typed = truncate(value, 40);
  return phrase("ruleChoice", { typed, hint: (words) => suggest(typed, choices, words) });
}

/** A rule as the end of a sentence, with a full stop unless it has its own. */
export function sentenceEnd(rule: string | Phrase, words: Words): string {
  const text = typeof rule === "string" ? rule : rule(words);
  return /\p{Sentence_Terminal}$/u.test(text) ? text : `${text}.`;
}
