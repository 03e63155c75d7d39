import { randomBytes } from "node:crypto";
import { eq, sql } from "drizzle-orm";
import type { Clock } from "../core/clock.ts";
import type { Secrets } from "../core/secrets.ts";
import type { Db } from "../db/database.ts";
import { outbox } from "../db/schema/outbox.ts";
import { signal } from "../db/signals.ts";
import { type Message, mapText, toStored } from "../discord/message.ts";
import { storable } from "../formats/text.ts";

export const OUTBOX_SIGNAL = "outbox";

/** Discord takes 25 characters. */
export function newNonce(): string {
  return randomBytes(12).toString("hex");
}

/**
 * The one door to Discord's channels. A message is written in the transaction of the change that it reports, so
 * there is never one without the other. With no channel configured, there is nothing to write.
 */
export class Outbox {
  constructor(private readonly deps: { readonly clock: Clock; readonly secrets: Secrets }) {}

  async post(tx: Db, channelId: string | undefined, message: Message): Promise<void> {
    if (channelId === undefined) return;
    await tx.insert(outbox).values(this.#row(channelId, message));
    await signal(tx, OUTBOX_SIGNAL);
  }

  /** Posts the message the first time, and edits it whenever it differs after that. Only the newest is sent. */
  async keep(tx: Db, key: string, channelId: string | undefined, message: Message): Promise<void> {
    if (channelId === undefined) return;
    const sameChannel = sql`${outbox.channelId} = excluded.channel_id`;
    await tx
      .insert(outbox)
      .values({ ...this.#row(channelId, message), key })
      .onConflictDoUpdate({
        target: outbox.key,
        setWhere: sql`${outbox.message} <> excluded.message or not ${sameChannel}`,
        set: {
          channelId,
          message: sql`excluded.message`,
          messageId: sql`case when ${sameChannel} then ${outbox.messageId} end`,
          nonce: sql`case when ${sameChannel} then ${outbox.nonce} else excluded.nonce end`,
          revision: sql`${outbox.revision} + 1`,
          pending: true,
          rejection: null,
        },
      });
    await signal(tx, OUTBOX_SIGNAL);
  }

  /** Says that a kept message will not change again, so that its row can go once it is delivered. */
  async release(tx: Db, key: string): Promise<void> {
    await tx.update(outbox).set({ key: null }).where(eq(outbox.key, key));
  }

  #row(channelId: string, message: Message): typeof outbox.$inferInsert {
    const { clock, secrets } = this.deps;
    const clean = mapText(message, (text) => storable(secrets.redact(text)));
    return { channelId, message: toStored(clean), nonce: newNonce(), dueAt: clock.now() };
  }
}
