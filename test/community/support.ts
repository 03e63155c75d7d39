import { expect } from "vitest";
import { hasUndelivered } from "../../src/outbox/delivery.ts";
import { snowflake } from "../support/discord/guild.ts";
import type { Garrison } from "../support/garrison.ts";

/** A channel that only one test posts in. */
export function newChannel({ discord }: Pick<Garrison, "discord">) {
  const id = snowflake();
  discord.channels.set(id, []);
  return id;
}

export function idIn({ text }: { text: string }) {
  const id = /(?:Announcement|Board) (\d+)/.exec(text)?.[1];
  if (!id) throw new Error(`Nothing was made: ${text}`);
  return id;
}

export async function delivered({ foundation }: Garrison) {
  await expect.poll(() => hasUndelivered(foundation.db)).toBe(false);
}

export function unix(instant: string) {
  return Date.parse(instant) / 1000;
}
