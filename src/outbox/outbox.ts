import { randomUUID } from "node:crypto";
import { and, eq, inArray, isNotNull, not, sql } from "drizzle-orm";
import type { Clock } from "../core/clock.ts";
import type { Secrets } from "../core/secrets.ts";
import type { Db } from "../db/database.ts";
import { rowsOf } from "../db/rows.ts";
import { outbox } from "../db/schema/outbox.ts";
import { signal } from "../db/signals.ts";
import { type Message, mapText, toStored } from "../discord/message.ts";
import { storable } from "../formats/text.ts";

export const OUTBOX_SIGNAL = "outbox";

/** Discord takes 25 characters. */
export function newNonce(): string {
  return randomUUID().replaceAll("-", "").slice(-24);
}

/** For a message that would mislead or annoy if it came much later. */
export interface Expiry {
  readonly at: Date;
  /** Such as "Announcement 3". With it, staff are told if the message is skipped. */
  readonly subject?: string;
}

export interface Letter {
  readonly channelId: string;
  readonly message: Message;
  readonly expiry?: Expiry | undefined;
}

/**
 * The one door to Discord's channels. A message is written in the transaction of the change that it reports, so
 * there is never one without the other. With no channel configured, there is nothing to write.
 */
export class Outbox {
  constructor(private readonly deps: { readonly clock: Clock; readonly secrets: Secrets }) {}

  async post(tx: Db, channelId: string | undefined, message: Message, expiry?: Expiry): Promise<void> {
    if (channelId !== undefined) await this.postAll(tx, [{ channelId, message, expiry }]);
  }

  /** In one statement, and in order. */
  async postAll(tx: Db, letters: readonly Letter[]): Promise<void> {
    if (letters.length === 0) return;
    const rows = letters.map(({ channelId, message, expiry }) => ({
      ...this.#row(channelId, message),
      expiresAt: expiry?.at,
      subject: expiry?.subject,
    }));
    const columns = sql`"channelId" text, message jsonb, nonce text, "dueAt" timestamptz, "expiresAt" timestamptz, subject text`;
    await tx.execute(sql`
      insert into ${outbox} (channel_id, message, nonce, due_at, expires_at, subject)
      ${rowsOf(rows, columns)}`);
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
          doubtSince: sql`case when ${sameChannel} then ${outbox.doubtSince} end`,
          dueAt: sql`case when ${sameChannel} then ${outbox.dueAt} else excluded.due_at end`,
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

  /** Deletes a kept message from its channel. Its key is free for a new one at once. */
  async withdraw(tx: Db, key: string): Promise<void> {
    await tx
      .update(outbox)
      .set({
        key: null,
        withdrawn: true,
        pending: true,
        dueAt: this.deps.clock.now(),
        revision: sql`${outbox.revision} + 1`,
      })
      .where(eq(outbox.key, key));
    await signal(tx, OUTBOX_SIGNAL);
  }

  /** Withdraws the kept messages whose keys begin with `prefix`, except those that are still wanted. */
  async withdrawOthers(tx: Db, prefix: string, wanted: readonly string[]): Promise<void> {
    const kept = await tx
      .select({ key: outbox.key })
      .from(outbox)
      .where(sql`starts_with(${outbox.key}, ${prefix})`);
    for (const { key } of kept) if (key && !wanted.includes(key)) await this.withdraw(tx, key);
  }

  /** Has kept messages looked for, and posted again if they are gone. An edit would notice, but may never come. */
  async recheck(tx: Db, keys: readonly string[]): Promise<void> {
    await tx
      .update(outbox)
      .set({ pending: true })
      .where(and(inArray(outbox.key, keys), not(outbox.pending), isNotNull(outbox.messageId)));
    await signal(tx, OUTBOX_SIGNAL);
  }

  /** Ends the pause of a channel that someone says is mended. */
  async retry(tx: Db, channelId: string): Promise<void> {
    await tx
      .update(outbox)
      .set({ dueAt: this.deps.clock.now() })
      .where(and(eq(outbox.channelId, channelId), sql`${outbox.pending}`));
    await signal(tx, OUTBOX_SIGNAL);
  }

  #row(channelId: string, message: Message): typeof outbox.$inferInsert {
    const { clock, secrets } = this.deps;
    const clean = mapText(message, (text) => storable(secrets.redact(text)));
    return { channelId, message: toStored(clean), nonce: newNonce(), dueAt: clock.now() };
  }
}
