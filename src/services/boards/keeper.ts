import { isDeepStrictEqual } from "node:util";
import { and, eq } from "drizzle-orm";
import { type Clock, MINUTE, msUntil, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { boards } from "../../db/schema/boards.ts";
import type { Signals } from "../../db/signals.ts";
import type { Message } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { BOARDS_SIGNAL, type Board, keyOf } from "./board.ts";
import type { BoardPainter } from "./painter.ts";

interface KeeperDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly signals: Signals;
  readonly outbox: Outbox;
  readonly painter: BoardPainter;
  readonly clock: Clock;
  readonly log: Logger;
}

interface Painted {
  readonly revision: number;
  readonly at: Date;
  readonly message: Message;
}

const PASS = 15 * SECOND;
/** Discord has a limit of its own on edits of old messages, and a busy server's leaderboard never stands still. */
const REPAINT_AFTER = { status: 10 * SECOND, info: MINUTE, leaderboard: MINUTE } as const;
const RECHECK_AFTER = 2 * MINUTE;

/** Keeps every board's message current. The outbox does the editing, the reposting and the pausing. */
export class BoardKeeper extends Loop {
  #painted = new Map<number, Painted>();
  #checkedAt: Date | undefined;

  constructor(private readonly parts: KeeperDeps) {
    super("Keeping boards current", parts, () => this.#pass());
    parts.signals.on(BOARDS_SIGNAL, () => this.wake());
  }

  /** Another node may have led meanwhile, and shown something else. */
  override start(): void {
    this.#painted.clear();
    super.start();
  }

  async #pass(): Promise<number> {
    const { db, fleet, outbox, log } = this.parts;
    const all = await db.select().from(boards).orderBy(boards.id);
    this.#painted = new Map([...this.#painted].filter(([id]) => all.some((board) => board.id === id)));
    // While Garrison starts or stops, a server that it has not tried would be shown as offline.
    const ready = all.filter(
      ({ servers }) => !servers.some(({ id }) => fleet.find(id)?.rcon.state === "connecting"),
    );
    for (const board of ready)
      await this.#keep(board).catch((error: unknown) =>
        log.error({ err: error }, `Board ${board.id} failed`),
      );
    if (ready.length > 0 && this.#isOlder(this.#checkedAt, RECHECK_AFTER)) {
      await outbox.recheck(db, all.map(keyOf));
      this.#checkedAt = this.parts.clock.now();
    }
    return ready.length < all.length ? SECOND : PASS;
  }

  async #keep(board: Board): Promise<void> {
    const { db, outbox, painter, clock } = this.parts;
    const { id, revision, kind, channelId } = board;
    const last = this.#painted.get(id)?.revision === revision ? this.#painted.get(id) : undefined;
    if (!this.#isOlder(last?.at, REPAINT_AFTER[kind])) return;
    const at = clock.now();
    const message = await painter.paint(board);
    if (!isDeepStrictEqual(message, last?.message)) {
      await db.transaction(async (tx) => {
        // A board that was deleted or moved while it was painted must not come back.
        const unchanged = await tx
          .select({ id: boards.id })
          .from(boards)
          .where(and(eq(boards.id, id), eq(boards.revision, revision)))
          .for("share");
        if (unchanged.length > 0) await outbox.keep(tx, keyOf(board), channelId, message);
      });
    }
    this.#painted.set(id, { revision, at, message });
  }

  #isOlder(instant: Date | undefined, ms: number): boolean {
    return !instant || Math.abs(msUntil(this.parts.clock, instant)) >= ms;
  }
}
