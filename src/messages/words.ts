import { renderTemplate, type TemplateValues } from "../formats/template.ts";
import { ENGLISH, keyOfDescription, type MessageKey } from "./catalogue.ts";

/** The texts of one audience. */
export type Words = (key: MessageKey, values?: TemplateValues) => string;

/** A text that is put into words once its reader is known. */
export type Phrase = (words: Words) => string;

/** Garrison's own wording, for logs, scripts and staff. */
export const english: Words = (key, values = {}) => renderTemplate(ENGLISH[key], values);

export function phrase(key: MessageKey, values?: TemplateValues): Phrase {
  return (words) => words(key, values);
}

export function describe(description: string, words: Words): string {
  const key = keyOfDescription(description);
  return key ? words(key) : description;
}
