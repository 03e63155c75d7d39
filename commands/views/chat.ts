import { inline, stamp } from "../../src/discord/markdown.ts";
import { truncate } from "../../src/formats/text.ts";
import type { ChatLine } from "../../src/services/players/profiles.ts";

export function chatLineWords({ at, channel, text }: ChatLine, server: string, longest: number): string {
  return `${stamp(at, "R")} ${inline(server)}${channel === "global" ? "" : ` (${channel})`}: ${inline(truncate(text, longest))}`;
}
