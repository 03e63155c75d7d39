import { DateTime } from "luxon";
import { formatDuration } from "../formats/duration.ts";
import type { Button, Embed, Message } from "./message.ts";

export interface Viewer {
  readonly now: Date;
  readonly timezone: string;
}

function stampText(seconds: number, style: string, { now, timezone }: Viewer): string {
  const ahead = seconds * 1000 - now.getTime();
  if (style === "R") return ahead >= 0 ? `in ${formatDuration(ahead)}` : `${formatDuration(-ahead)} ago`;
  const format = style === "t" ? "HH:mm ZZZZ" : style === "d" ? "yyyy-MM-dd" : "yyyy-MM-dd HH:mm ZZZZ";
  return DateTime.fromSeconds(seconds, { zone: timezone, locale: "en-GB" }).toFormat(format);
}

const MARKUP =
  /\\([^\w\s]|_)|```\w*\n([\s\S]*?)\n?```|`([^`\n]+)`|<t:(-?\d+)(?::(\w))?>|\*\*|~~|^-# | \(<@\d+>\)/gm;

function withoutMarkup(text: string, viewer: Viewer): string {
  return text.replace(
    MARKUP,
    (_: string, escaped?: string, block?: string, span?: string, seconds?: string, style = "f") =>
      seconds === undefined ? (escaped ?? block ?? span ?? "") : stampText(Number(seconds), style, viewer),
  );
}

function embedLines({ author, title, description, fields = [], footer }: Embed): (string | undefined)[] {
  const rows = fields.map(({ name, value }) => `${name}:${value.includes("\n") ? "\n" : " "}${value}`);
  return [author?.name, title, description, ...rows, footer?.text];
}

export function buttonsOf({ components = [] }: Message): Button[] {
  return components
    .flatMap((row) => row.components)
    .filter((part): part is Button => part.type === 2 && "custom_id" in part && !part.disabled);
}

/** A message for a terminal. Control characters are dropped, so no player's name can move the cursor. */
export function toPlainText({ content, embeds = [], files = [] }: Message, viewer: Viewer): string {
  const texts = [content, ...embeds.flatMap(embedLines)].flatMap((text) =>
    text ? withoutMarkup(text, viewer) : [],
  );
  const attached = files.map(({ name, data }) =>
    /\.(txt|log|diff|csv|json|cfg)$/.test(name)
      ? data.toString()
      : `(${name}, ${Math.ceil(data.length / 1024)} KB)`,
  );
  return [...texts, ...attached].join("\n").replace(/[^\P{Cc}\n\t]|\u200B/gu, "");
}
