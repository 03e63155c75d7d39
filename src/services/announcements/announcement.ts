import { Refusal } from "../../core/refusal.ts";
import type { announcements } from "../../db/schema/announcements.ts";
import { COLORS, type Message } from "../../discord/message.ts";
import { withLineBreaks } from "../../formats/appearance.ts";
import { placeholdersOf, renderTemplate, type TemplateValues } from "../../formats/template.ts";
import { suggest, truncate } from "../../formats/text.ts";
import { PLACEHOLDERS } from "./facts.ts";

export type Announcement = typeof announcements.$inferSelect;
export type Content = Pick<Announcement, "messages" | "inGame" | "roleId" | "title" | "color" | "image">;

export const ANNOUNCEMENTS_SIGNAL = "announcements";
export const SEPARATOR = ";;";

const MOST_MESSAGES = 50;
/** Leaves room for a ping and for what placeholders become. */
const LONGEST = { discord: 1800, game: 400 };

export function scheduleIdOf({ id }: Pick<Announcement, "id">): string {
  return `announcement:${id}`;
}

export function subjectOf({ id }: Pick<Announcement, "id">): string {
  return `Announcement ${id}`;
}

export function splitMessages(typed: string): string[] {
  return typed
    .split(SEPARATOR)
    .map((each) => withLineBreaks(each).trim())
    .filter(Boolean);
}

export function checkContent({ messages, inGame, title }: Content): void {
  if (messages.length === 0) throw new Refusal("invalid_input", "An announcement needs a message.");
  if (messages.length > MOST_MESSAGES)
    throw new Refusal("invalid_input", `An announcement rotates up to ${MOST_MESSAGES} messages.`);
  const [longest, where] = inGame ? [LONGEST.game, "game chat"] : [LONGEST.discord, "Discord"];
  const tooLong = messages.find(({ length }) => length > longest);
  if (tooLong) {
    throw new Refusal(
      "invalid_input",
      `A message for ${where} takes up to ${longest} characters, and "${truncate(tooLong, 30)}" has ${tooLong.length}.`,
    );
  }
  const unknown = [...messages, title ?? ""]
    .flatMap(placeholdersOf)
    .find((name) => !PLACEHOLDERS.includes(name));
  if (unknown !== undefined) {
    const name = truncate(unknown, 40);
    throw new Refusal("invalid_input", `There is no placeholder {${name}}. ${suggest(name, PLACEHOLDERS)}`);
  }
}

/** `turn` counts from 0, and goes round. */
export function textOf({ messages }: Content, turn: number): string {
  return messages[turn % messages.length] ?? "";
}

/** The role that staff chose is the only mention that pings, whatever the text holds. */
export function discordMessage(content: Content, turn: number, values: TemplateValues): Message {
  const { roleId, title, color, image } = content;
  const text = renderTemplate(textOf(content, turn), values);
  const ping = roleId === null ? undefined : { content: `<@&${roleId}>`, pings: { roles: [roleId] } };
  if (title === null && color === null && image === null)
    return { ...ping, content: ping ? `${ping.content} ${text}` : text };
  const embed = {
    title: title === null ? undefined : renderTemplate(title, values),
    description: text,
    color: color ?? COLORS.neutral,
    image: image === null ? undefined : { url: image },
  };
  return { ...ping, embeds: [embed] };
}
