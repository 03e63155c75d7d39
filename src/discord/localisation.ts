import { Locale } from "discord.js";
import { singleLine, truncate } from "../formats/text.ts";
import { ENGLISH, keyOfChoice, keyOfDescription, keyOfName, type MessageKey } from "../messages/catalogue.ts";
import type { Messages } from "../messages/messages.ts";

/** The part of Discord's command and option objects that Garrison sets. */
export interface Definition {
  readonly type?: number;
  readonly name: string;
  readonly description?: string;
  readonly options?: readonly Definition[] | undefined;
  readonly choices?: readonly Definition[] | undefined;
  readonly [setting: string]: unknown;
}

const LOCALES = Object.values(Locale);
const LONGEST_TEXT = 100;

function dictionary(entries: readonly (readonly [Locale, string])[]): Record<string, string> | undefined {
  return entries.length > 0 ? Object.fromEntries(entries) : undefined;
}

/** Discord shows each member the text for their client's language, and else the community's. */
function textsOf(
  field: "name" | "description",
  key: MessageKey | undefined,
  messages: Messages,
): Partial<Definition> {
  if (!key) return {};
  const textIn = (language?: string): string =>
    truncate(singleLine(messages.render(key, {}, { language })), LONGEST_TEXT) || ENGLISH[key];
  const worded = LOCALES.filter((locale) => messages.ownWording(key, locale) !== undefined);
  return {
    [field]: textIn(),
    [`${field}_localizations`]: dictionary(worded.map((locale) => [locale, textIn(locale)])),
  };
}

/**
 * Gives what members see of a list of commands or options in the owner's wording. The English name stays the one that
 * requests carry. Discord would refuse every command over two neighbours of one name, so the second keeps its English.
 */
export function localised(
  siblings: readonly Definition[],
  messages: Messages,
  warn: (fault: string) => void,
): Definition[] {
  const taken = new Set(LOCALES.flatMap((locale) => siblings.map(({ name }) => `${locale} ${name}`)));
  const nameIn = (locale: Locale, english: string): [Locale, string][] => {
    const key = keyOfName(english);
    const name = key && messages.ownWording(key, locale);
    if (!name || name === english) return [];
    const free = !taken.has(`${locale} ${name}`);
    taken.add(`${locale} ${name}`);
    if (!free) warn(`${key} is not used in ${locale} where another command or option is called "${name}".`);
    return free ? [[locale, name]] : [];
  };
  return siblings.map((definition) => {
    const { name, description = "", options, choices } = definition;
    const key = keyOfDescription(description);
    if (!key) return definition;
    return {
      ...{ ...definition, ...textsOf("description", key, messages) },
      name_localizations: dictionary(LOCALES.flatMap((locale) => nameIn(locale, name))),
      options: options && localised(options, messages, warn),
      choices: choices?.map((choice) => ({
        ...choice,
        ...textsOf("name", keyOfChoice(choice.name), messages),
      })),
    };
  });
}
