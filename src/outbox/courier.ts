import { and, desc, eq, inArray, lt, sql } from "drizzle-orm";
import type { PgUpdateSetSource } from "drizzle-orm/pg-core";
import { backOff, type Clock, DAY, later, MINUTE, msUntil, SECOND } from "../core/clock.ts";
import { messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import type { Db } from "../db/database.ts";
import { lostChannels, outbox } from "../db/schema/outbox.ts";
import { toPayload } from "../discord/limits.ts";
import { fromStored } from "../discord/message.ts";
import { type Channels, Undeliverable } from "./channels.ts";
import { destinationOf, nameOf } from "./destination.ts";
import { fingerprintOf } from "./fingerprint.ts";
import { newNonce } from "./outbox.ts";
import type { StaffLog } from "./staff-log.ts";

type Entry = typeof outbox.$inferSelect;
type Changes = PgUpdateSetSource<typeof outbox>;

export interface CourierDeps {
  readonly db: Db;
  readonly channels: Channels;
  readonly staffLog: StaffLog;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Discord promises to know a nonce again for "a few minutes". */
const NONCE_LIFE = MINUTE;
/** Discord bans an address that keeps sending what it refuses. */
const PAUSES = {
  channel_gone: { ms: 10 * MINUTE, words: "every ten minutes" },
  closed: { ms: 10 * MINUTE, words: "every ten minutes" },
  webhook_gone: { ms: DAY, words: "once a day" },
} as const;
const TOO_LATE = "It was too late.";
const NO_DOUBT = { doubtSince: null, fingerprints: [] };

/** Takes one row of the outbox to Discord, and records what came of it. */
export class Courier {
  constructor(private readonly deps: CourierDeps) {}

  async deliver(id: number): Promise<void> {
    const { db, clock } = this.deps;
    const [entry] = await db
      .update(outbox)
      .set({ attempts: sql`${outbox.attempts} + 1`, dueAt: later(clock.now(), SECOND) })
      .where(eq(outbox.id, id))
      .returning();
    if (!entry) return;
    try {
      if (entry.withdrawn) await this.#remove(entry);
      else if (entry.messageId) await this.#refresh(entry, entry.messageId);
      else await this.#create(entry);
    } catch (error) {
      await this.#failed(entry, error);
    }
  }

  async #create(entry: Entry): Promise<void> {
    const { channels, clock } = this.deps;
    const { channelId, revision } = entry;
    const expired = entry.expiresAt !== null && entry.expiresAt < clock.now();
    const nonceCovers =
      entry.doubtSince !== null &&
      msUntil(clock, entry.doubtSince) > -NONCE_LIFE &&
      destinationOf(channelId).kind !== "webhook";
    let messageId = nonceCovers && !expired ? undefined : await this.#lookFor(entry);
    if (!messageId && expired) return this.#skip(entry);
    if (!messageId) {
      const message = fromStored(entry.message);
      const earlier = nonceCovers ? entry.fingerprints : [];
      // Written before the send, so that a crash during it leaves the doubt on record.
      await this.#amend(entry, {
        doubtSince: nonceCovers ? entry.doubtSince : clock.now(),
        fingerprints: [...new Set([...earlier, fingerprintOf(toPayload(message))])],
      });
      messageId = await channels.create(channelId, message, entry.nonce);
    }
    // The message may be that of an earlier try, with an earlier revision in it.
    const shownRevision = entry.doubtSince ? 1 : revision;
    await this.#arrived(entry, { messageId, shownRevision, pending: this.#newerThan(shownRevision) });
  }

  async #refresh(entry: Entry, messageId: string): Promise<void> {
    const { channels, clock } = this.deps;
    const { channelId, revision } = entry;
    const changes = { shownRevision: revision, pending: this.#newerThan(revision) };
    if (entry.shownRevision === revision) {
      await channels.check?.(channelId, messageId);
      // Having looked at a message does not show that the channel can be written to.
      return this.#amend(entry, { ...changes, attempts: 0, dueAt: clock.now() });
    }
    await channels.edit(channelId, messageId, fromStored(entry.message));
    await this.#arrived(entry, changes);
  }

  async #remove(entry: Entry): Promise<void> {
    try {
      const messageId = entry.messageId ?? (await this.#lookFor(entry));
      if (messageId) await this.deps.channels.remove?.(entry.channelId, messageId);
    } catch (error) {
      // It is gone already, or out of Garrison's reach for good.
      if (!(error instanceof Undeliverable)) throw error;
    }
    await this.#amend(entry, { pending: false });
  }

  /** The message of a send that was cut off, if it did arrive. One that belongs to another row only looks the same. */
  async #lookFor({ channelId, doubtSince, fingerprints }: Entry): Promise<string | undefined> {
    const { db, channels } = this.deps;
    const alike =
      (doubtSince && (await channels.find?.(channelId, { since: doubtSince, fingerprints }))) ?? [];
    if (alike.length === 0) return undefined;
    const taken = await db
      .select({ id: outbox.messageId })
      .from(outbox)
      .where(inArray(outbox.messageId, alike));
    return alike.find((id) => !taken.some((row) => row.id === id));
  }

  async #arrived(entry: Entry, changes: Changes): Promise<void> {
    const { db, clock } = this.deps;
    await this.#amend(entry, { ...changes, ...NO_DOUBT, attempts: 0, dueAt: clock.now() });
    await db.delete(lostChannels).where(eq(lostChannels.channelId, entry.channelId));
  }

  async #skip(entry: Entry): Promise<void> {
    const { db, staffLog } = this.deps;
    const { subject, channelId } = entry;
    await db.transaction(async (tx) => {
      await this.#amend(entry, { pending: false, rejection: TOO_LATE }, tx);
      if (subject === null) return;
      const [previous] = await tx
        .select({ rejection: outbox.rejection })
        .from(outbox)
        .where(and(eq(outbox.subject, subject), lt(outbox.id, entry.id)))
        .orderBy(desc(outbox.id))
        .limit(1);
      // A run of skipped messages gets one alert, and a lost channel has had its own.
      if (previous?.rejection === TOO_LATE) return;
      if ((await tx.$count(lostChannels, eq(lostChannels.channelId, channelId))) > 0) return;
      const text = `It could not be posted in ${nameOf(channelId)} in time, because Discord was out of reach.`;
      await staffLog.alert(tx, { title: `${subject} was skipped`, text });
    });
  }

  async #failed(entry: Entry, error: unknown): Promise<void> {
    const { clock, log } = this.deps;
    const kind = error instanceof Undeliverable ? error.kind : undefined;
    const where = nameOf(entry.channelId);
    if (kind === "message_gone" && entry.messageId) {
      await this.#amend(entry, { messageId: null, nonce: newNonce(), attempts: 0, dueAt: clock.now() });
    } else if (kind === "channel_gone" || kind === "closed" || kind === "webhook_gone") {
      const { ms, words } = PAUSES[kind];
      // A refused send did not arrive, so it adds nothing to an earlier doubt.
      const doubt = { doubtSince: entry.doubtSince, fingerprints: entry.fingerprints };
      await this.#amend(entry, { ...doubt, dueAt: later(clock.now(), ms) });
      await this.#reportLost(entry.channelId, messageOf(error), words);
    } else if (kind) {
      log[kind === "unwanted" ? "info" : "error"](
        `Discord will not take a message for ${where}: ${messageOf(error)}`,
      );
      const verdict = { pending: this.#newerThan(entry.revision), rejection: messageOf(error) };
      await this.#amend(entry, { ...verdict, ...NO_DOUBT, nonce: newNonce(), attempts: 0 });
    } else {
      log.warn(`A message for ${where} will be tried again: ${messageOf(error)}`);
      await this.#amend(entry, { dueAt: later(clock.now(), backOff(entry.attempts, SECOND, MINUTE)) });
    }
  }

  #newerThan(revision: number): Changes["pending"] {
    return sql`${outbox.revision} > ${revision}`;
  }

  /** Leaves alone a kept message that was moved to another channel meanwhile. */
  async #amend(entry: Entry, changes: Changes, tx = this.deps.db): Promise<void> {
    await tx
      .update(outbox)
      .set(changes)
      .where(and(eq(outbox.id, entry.id), eq(outbox.nonce, entry.nonce)));
  }

  async #reportLost(channelId: string, reason: string, howOften: string): Promise<void> {
    const { db, clock, staffLog } = this.deps;
    await db.transaction(async (tx) => {
      const news = await tx
        .insert(lostChannels)
        .values({ channelId, reason, since: clock.now() })
        .onConflictDoNothing()
        .returning();
      if (news.length === 0) return;
      const text = `${reason} Its messages are kept, and tried again ${howOften}.`;
      await staffLog.alert(tx, { title: `Garrison cannot post in ${nameOf(channelId)}`, text });
    });
  }
}
