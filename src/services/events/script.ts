import type { Stack } from "../../games/rust/items/stack.ts";

export const FIRST_PAGE = "INITIAL";

export interface EventOption {
  readonly name: string;
  readonly next: string;
  readonly costs: readonly Stack[];
}

export interface EventPage {
  readonly end: boolean;
  readonly items: readonly Stack[];
  readonly commands: readonly string[];
  readonly group?: string | undefined;
  readonly announce: boolean;
  readonly options: readonly EventOption[];
}

export type Texts = Readonly<Record<string, Readonly<Record<string, string>>>>;

/** All that is needed to play an event through, as JSON can hold it. */
export interface Script {
  readonly id: string;
  readonly dialogue: readonly string[];
  readonly roles: readonly string[];
  readonly pages: Readonly<Record<string, EventPage>>;
  /** By language, and then by the part of a key that follows the id. */
  readonly texts: Texts;
}

/** Items and plugin groups exist in no other game. */
export function needsRust({ pages }: Script): boolean {
  return Object.values(pages).some(
    ({ items, group, options }) =>
      items.length > 0 || group !== undefined || options.some(({ costs }) => costs.length > 0),
  );
}

/** `MyFirstEvent`, `my-first-event` and `My first event` are all `MY_FIRST_EVENT`. */
function slug(name: string): string {
  return name
    .replace(/(?<=[\p{Ll}\p{N}])(?=\p{Lu})|(?<=\p{Lu})(?=\p{Lu}\p{Ll})/gu, "_")
    .split(/[^\p{L}\p{N}]+/u)
    .filter(Boolean)
    .join("_")
    .toUpperCase();
}

export function eventId(pack: string, name: string): string {
  return `${slug(pack)}_EVENT_${slug(name)}`;
}

/** Every text key is made here, so that none can come from anything but the event's id. */
export const KEYS = {
  title: "title",
  dialogue: (line: string): string => `dialogue.${line}`,
  page: (page: string): string => `pages.${page}.description`,
  announcement: (page: string): string => `pages.${page}.announcement`,
  label: (page: string, option: string): string => `pages.${page}.options.${option}.title`,
  hint: (page: string, option: string): string => `pages.${page}.options.${option}.description`,
} as const;

/** `pt-BR` falls back to `pt`, then to English, then to any language that has the text. */
export function textOf({ texts }: Pick<Script, "texts">, key: string, language: string): string | undefined {
  const wanted = language.toLowerCase();
  return [wanted, wanted.replace(/-.*/, ""), "en", ...Object.keys(texts).sort()]
    .map((code) => texts[code]?.[key])
    .find(Boolean);
}
