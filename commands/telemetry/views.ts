import { code, inline, stamp } from "../../src/discord/markdown.ts";
import type { Attachment } from "../../src/discord/message.ts";
import { plural, truncate } from "../../src/formats/text.ts";
import type { CountedError } from "../../src/services/telemetry/analysis/errors.ts";
import { oneLine } from "../../src/services/telemetry/analysis/export.ts";

/** Anyone can send telemetry, so its texts are shown as code, where not even a bare link is live. */
export function label(text: string | null, max = 40): string {
  return text ? code(truncate(text, max)) : "unknown";
}

export function errorLine({ id, type, place, count, lastAt, resolvedAfter }: CountedError): string {
  const where = place ? ` in ${label(place, 80)}` : "";
  const state = resolvedAfter ? " (resolved)" : "";
  return `**${id}** ${inline(truncate(type, 70))}${where}: ${plural(count, "time")}, last ${stamp(lastAt, "R")}${state}`;
}

/** Raw events, one to a line. */
export function rawFile(name: string, events: readonly { readonly raw: string }[]): Attachment[] {
  const text = events.map(({ raw }) => `${oneLine(raw)}\n`).join("");
  return text === "" ? [] : [{ name: `${name}.ndjson`, data: Buffer.from(text) }];
}
