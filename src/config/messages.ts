import { namedTables, type SettingsNode, setting, table } from "../formats/settings/schema.ts";
import { matching, text } from "../formats/settings/types.ts";
import { placeholdersOf } from "../formats/template.ts";
import { ENGLISH, keyOfName } from "../messages/catalogue.ts";
import type { Wordings } from "../messages/messages.ts";

export const LANGUAGE = {
  pattern: /^[a-z]{2,3}(-[A-Za-z0-9]+)?$/,
  rule: 'must be a language code such as "en" or "pt-BR"',
};

export const languageCode = matching("language code", LANGUAGE.pattern, LANGUAGE.rule);

const commandName = matching(
  "command name",
  /^[-_'\p{Ll}\p{Lm}\p{Lo}\p{N}\p{sc=Deva}\p{sc=Thai}]{1,32}$/u,
  "must be a name that Discord takes: up to 32 small letters, digits, - or _, with no space",
);

function describe(template: string): string {
  const names = placeholdersOf(template).map((name) => `{${name}}`);
  return names.length === 0 ? "Takes no placeholders." : `Takes ${names.join(", ")}.`;
}

export const messagesSchema: SettingsNode<Wordings> = namedTables(
  table(
    { comment: "Your own wording of what players read, with one table for each language." },
    Object.fromEntries(
      Object.entries(ENGLISH).map(([key, template]) => [
        key,
        setting(keyOfName(template) === key ? commandName : text, {
          comment: describe(template),
          optional: true,
          example: template,
        }),
      ]),
    ),
  ),
  { exampleName: "en", names: LANGUAGE },
);
