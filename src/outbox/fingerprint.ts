import { createHash } from "node:crypto";
import type { Embed } from "../discord/message.ts";

/** What a message says, in a form that is the same before Discord has stored it and after. */
export function fingerprintOf({ content, embeds }: { content: string; embeds: readonly Embed[] }): string {
  // Discord adds embeds of other types by itself, as previews of links.
  const texts = embeds
    .filter(({ type = "rich" }) => type === "rich")
    .flatMap(({ title, description, fields = [] }) => [
      title,
      description,
      ...fields.map(({ value }) => value),
    ]);
  return createHash("sha256")
    .update([content, ...texts].join("").replace(/\s/g, ""))
    .digest("base64url");
}
