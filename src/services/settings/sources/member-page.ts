import type { MessageKey } from "../../../messages/catalogue.ts";
import type { Messages } from "../../../messages/messages.ts";
import { NOTICES } from "../member-preferences.ts";
import type { Choice, Entry, SettingsPage, Text } from "../model.ts";

/** Each language under its own name for itself. */
export function languageChoices(codes: readonly string[]): Choice[] {
  const nameOf = (code: string): string | undefined => {
    try {
      return new Intl.DisplayNames(code, { type: "language" }).of(code);
    } catch {
      return undefined;
    }
  };
  return [...new Set(codes)].map((value) => ({ value, label: nameOf(value) ?? value }));
}

/** What each member chooses for themselves. `MemberPreferences` reads it. */
export function memberPage(messages: Messages, languages: readonly string[]): SettingsPage {
  const text =
    (key: MessageKey): Text =>
    (language) =>
      messages.render(key, {}, { language });
  const language: Entry = {
    type: "choice",
    id: "language",
    label: text("settings.language"),
    description: text("settings.language.description"),
    options: [{ value: "", label: text("settings.language.default") }, ...languageChoices(languages)],
  };
  const notices = NOTICES.map(
    (notice): Entry => ({
      type: "toggle",
      id: `notices.${notice}`,
      label: text(`settings.notices.${notice}`),
      default: true,
    }),
  );
  return {
    id: "me",
    namespace: "garrison",
    title: text("settings.own"),
    groupOrder: 0,
    permission: "public",
    binding: "member",
    sections: [
      { id: "general", entries: [language] },
      { id: "notices", title: text("settings.notices"), entries: notices },
    ],
  };
}
