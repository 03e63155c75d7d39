import { and, eq, gt, inArray, lt, lte, min, type SQL, sql } from "drizzle-orm";
import { type Clock, msUntil, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { rowsOf } from "../../db/rows.ts";
import { queuedLines } from "../../db/schema/announcements.ts";
import { type Signals, signal } from "../../db/signals.ts";
import { LIMITS } from "../../discord/limits.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { storable } from "../../formats/text.ts";
import type { RunningOperations } from "../../orchestrator/running.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";

export type Line = typeof queuedLines.$inferInsert;

interface LineQueueDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly running: RunningOperations;
  readonly signals: Signals;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly clock: Clock;
  readonly log: Logger;
}

const LINES_SIGNAL = "lines";
const POLL = 15 * SECOND;

export async function queueLines(tx: Db, lines: readonly Line[]): Promise<void> {
  if (lines.length === 0) return;
  const rows = lines.map((line) => ({ ...line, text: storable(line.text) }));
  const columns = sql`server text, target text, text text, "dueAt" timestamptz, "expiresAt" timestamptz, subject text`;
  await tx.execute(
    sql`insert into ${queuedLines} (server, target, text, due_at, expires_at, subject) ${rowsOf(rows, columns)}`,
  );
  await signal(tx, LINES_SIGNAL);
}

/** As few messages as hold the lines. */
function packed(lines: readonly string[]): string[] {
  const messages: string[] = [];
  for (const line of lines) {
    const last = messages.at(-1);
    if (last !== undefined && last.length + line.length < LIMITS.content)
      messages.splice(-1, 1, `${last}\n${line}`);
    else messages.push(line);
  }
  return messages;
}

/** Sends queued lines when they are due. No server waits for another. */
export class LineQueue {
  readonly #loop: Loop;
  readonly #speaking = new Map<GameServer, Promise<void>>();
  /** Servers about which staff have been told, until a line gets through again. */
  readonly #silent = new Set<GameServer>();

  constructor(private readonly deps: LineQueueDeps) {
    this.#loop = new Loop("Sending queued lines", deps, () => this.#pass());
    deps.signals.on(LINES_SIGNAL, () => this.#loop.wake());
  }

  start(): void {
    this.#loop.start();
  }

  async stop(): Promise<void> {
    await this.#loop.stop();
    await Promise.all(this.#speaking.values());
  }

  async #pass(): Promise<number> {
    const { db, fleet, clock, log } = this.deps;
    const now = clock.now();
    const waiting = await db
      .select({
        id: queuedLines.server,
        target: queuedLines.target,
        dueAt: min(queuedLines.dueAt),
        expiresAt: min(queuedLines.expiresAt),
      })
      .from(queuedLines)
      .groupBy(queuedLines.server, queuedLines.target);
    if (waiting.some(({ expiresAt }) => expiresAt && expiresAt < now)) await this.#dropExpired(now);
    let wait = POLL;
    for (const { id, target, dueAt } of waiting) {
      const server = fleet.find(id);
      if (!server || !dueAt) continue;
      // What is left after this pass is for a server that is away, or is due later.
      wait = Math.min(wait, dueAt > now ? msUntil(clock, dueAt) : SECOND);
      if (dueAt > now) continue;
      if (target === "feed") await this.#post(server, now);
      else if (server.rcon.state === "online" && !this.#speaking.has(server)) {
        const speaking = this.#speak(server)
          .catch((error: unknown) => log.error({ err: error }, `Speaking on ${server.name} failed`))
          .finally(() => this.#speaking.delete(server));
        this.#speaking.set(server, speaking);
      }
    }
    return wait;
  }

  async #post(server: GameServer, now: Date): Promise<void> {
    const { db, outbox } = this.deps;
    await db.transaction(async (tx) => {
      const lines = await tx
        .delete(queuedLines)
        .where(due(server, "feed", now))
        .returning();
      lines.sort((a, b) => a.id - b.id);
      for (const content of packed(lines.map(({ text }) => text)))
        await outbox.post(
          tx,
          server.config.killFeed.channel,
          { content },
          { at: lines.at(-1)?.expiresAt ?? now },
        );
    });
  }

  /** A line is taken off the queue before it is said: a game cannot be asked whether it has said it already. */
  async #speak(server: GameServer): Promise<void> {
    const { db, clock } = this.deps;
    while (server.rcon.state === "online") {
      const now = clock.now();
      const first = db
        .select({ id: min(queuedLines.id) })
        .from(queuedLines)
        .where(and(due(server, "game", now), gt(queuedLines.expiresAt, now)));
      const [line] = await db.delete(queuedLines).where(inArray(queuedLines.id, first)).returning();
      if (!line) return;
      try {
        await server.game.say(line.text);
        this.#silent.delete(server);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        await this.#report(db, server, line.subject, error.message);
      }
    }
  }

  async #dropExpired(now: Date): Promise<void> {
    const { db, fleet } = this.deps;
    await db.transaction(async (tx) => {
      for (const { server: id, subject } of await tx
        .delete(queuedLines)
        .where(lt(queuedLines.expiresAt, now))
        .returning()) {
        const server = fleet.find(id);
        if (server)
          await this.#report(tx, server, subject, "The server was out of reach until it was too late.");
      }
    });
  }

  async #report(tx: Db, server: GameServer, subject: string | null, cause: string): Promise<void> {
    // Staff know that a server is silent while Garrison restarts it.
    if (subject === null || this.#silent.has(server) || this.deps.running.on(server)) return;
    this.#silent.add(server);
    await this.deps.staffLog.alert(tx, {
      server,
      title: `${subject} was skipped in the chat of ${server.name}`,
      text: cause,
    });
  }
}

function due({ id }: GameServer, target: Line["target"], now: Date): SQL | undefined {
  return and(eq(queuedLines.server, id), eq(queuedLines.target, target), lte(queuedLines.dueAt, now));
}
