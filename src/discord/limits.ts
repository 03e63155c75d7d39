import type { APIAllowedMentions } from "discord.js";
import { truncate } from "../formats/text.ts";
import type { Attachment, Embed, Message, Row } from "./message.ts";

export const LIMITS = {
  content: 2000,
  embeds: 10,
  embedTotal: 6000,
  title: 256,
  description: 4096,
  fields: 25,
  fieldValue: 1024,
  footer: 2048,
  rows: 5,
  files: 10,
  fileBytes: 10 * 1024 * 1024,
} as const;

/** A message that Discord will take. Every part is present, since an edit keeps the parts that it leaves out. */
export interface Payload {
  readonly content: string;
  readonly embeds: Embed[];
  readonly components: Row[];
  readonly allowed_mentions: APIAllowedMentions;
  readonly files: readonly Attachment[];
}

/** Spends the characters that all of a message's embeds share, on titles and footers first. */
function fitEmbeds(embeds: readonly Embed[]): Embed[] {
  let left: number = LIMITS.embedTotal;
  const take = (text: string | undefined, max: number): string | undefined => {
    const fitted = truncate(text?.trim() ?? "", Math.min(max, left));
    left -= fitted.length;
    return fitted || undefined;
  };
  return embeds.slice(0, LIMITS.embeds).flatMap((embed) => {
    if (left === 0) return [];
    const title = take(embed.title, LIMITS.title);
    const author = take(embed.author?.name, LIMITS.title);
    const footer = take(embed.footer?.text, LIMITS.footer);
    const description = take(embed.description, LIMITS.description);
    const fields = embed.fields?.slice(0, LIMITS.fields).flatMap((field) => {
      const name = take(field.name.trim() || "\u200B", LIMITS.title);
      const value = take(field.value.trim() || "\u200B", LIMITS.fieldValue);
      return name && value ? [{ ...field, name, value }] : [];
    });
    return {
      ...embed,
      title,
      description,
      fields,
      author: author === undefined ? undefined : { ...embed.author, name: author },
      footer: footer === undefined ? undefined : { ...embed.footer, text: footer },
    };
  });
}

function fitRow({ type, components }: Row): Row {
  return {
    type,
    components: components
      .slice(0, LIMITS.rows)
      .map((part) => ("label" in part && part.label ? { ...part, label: truncate(part.label, 80) } : part)),
  };
}

/** The last thing that happens to every message and edit. It cuts what is too long and lets nothing ping unasked. */
export function toPayload({
  content = "",
  embeds = [],
  components = [],
  files = [],
  pings,
}: Message): Payload {
  const tooLarge = files.filter(({ data }) => data.length > LIMITS.fileBytes);
  const note = tooLarge.map(({ name }) => `\n${name} is larger than the 10 MB that Discord takes.`).join("");
  const sendable = files.filter((file) => !tooLarge.includes(file)).slice(0, LIMITS.files);
  const text = truncate(truncate(content.trim(), LIMITS.content - note.length) + note, LIMITS.content);
  return {
    content: text || (embeds.length + sendable.length === 0 ? "\u200B" : ""),
    embeds: fitEmbeds(embeds),
    components: components
      .filter((each) => each.components.length > 0)
      .slice(0, LIMITS.rows)
      .map(fitRow),
    allowed_mentions: { parse: [], roles: [...(pings?.roles ?? [])], users: [...(pings?.users ?? [])] },
    files: sendable,
  };
}
