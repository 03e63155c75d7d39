import { expect, vi } from "vitest";
import { hasUndelivered } from "../../src/outbox/delivery.ts";
import type { TestClock } from "../support/clock.ts";
import { snowflake } from "../support/discord/guild.ts";
import { ApiError } from "../support/discord/server.ts";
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

/** Lets the bot ask whether a message is still there. */
export function answerForMessages({ discord }: Pick<Garrison, "discord">) {
  discord.route("GET /channels/:id/messages/:message", (_, channel, id) => {
    const message = discord.messagesIn(channel).find((each) => each.id === id);
    if (!message) throw new ApiError(404, 10008, "Unknown Message");
    return message;
  });
}

/** Moves the clock on until an assertion holds, for work that comes round by itself. */
export function inTime(clock: TestClock, stepMs: number, assertion: () => unknown) {
  return vi.waitFor(
    async () => {
      try {
        await assertion();
      } catch (error) {
        clock.advance(stepMs);
        throw error;
      }
    },
    { timeout: 60_000, interval: 60 },
  );
}

/** Steam's longest name, made of what Markdown and mentions would trip over. */
export function awkwardName(index: number) {
  return `@everyone${index}`.padEnd(32, "*_`|");
}

export function steamId(index: number) {
  return String(76_561_190_000_000_001n + BigInt(index));
}
