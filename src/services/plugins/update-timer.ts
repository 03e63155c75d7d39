import { sql } from "drizzle-orm";
import type { Config } from "../../config/schema.ts";
import { batchesOf } from "../../core/batches.ts";
import { type Clock, DAY, later, MINUTE, msUntil } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { pluginUpdateNotices as notices } from "../../db/schema/plugins.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { UPDATES_ON_A_CARD, updateCard } from "./update-card.ts";
import type { Update, UpdateCheck } from "./update-check.ts";

interface UpdateTimerDeps {
  readonly config: Config;
  readonly db: Db;
  readonly fleet: Fleet;
  readonly outbox: Outbox;
  readonly check: UpdateCheck;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Servers have connected by then, and a Garrison that restarts in a loop never gets that far. */
const AFTER_START = 2 * MINUTE;

/** Asks the catalogues on a timer, and tells staff of each release once. */
export class UpdateTimer extends Loop {
  #dueAt: Date;
  #stopping = new AbortController();

  constructor(private readonly parts: UpdateTimerDeps) {
    super("Looking for plugin updates", parts, () => this.#tick());
    this.#dueAt = parts.clock.now();
  }

  override start(): void {
    this.#dueAt = later(this.parts.clock.now(), AFTER_START);
    this.#stopping = new AbortController();
    super.start();
  }

  override stop(): Promise<void> {
    this.#stopping.abort();
    return super.stop();
  }

  async #tick(): Promise<number> {
    const { config, fleet, check, clock, log } = this.parts;
    const { checkEvery } = config.plugins;
    if (checkEvery === undefined) return DAY;
    if (msUntil(clock, this.#dueAt) <= 0) {
      this.#dueAt = later(clock.now(), checkEvery);
      try {
        const { updates, faults } = await check.run(fleet.all, { signal: this.#stopping.signal });
        for (const fault of faults) log.warn(`Plugin updates were not all checked. ${fault}`);
        await this.#announce(updates);
      } catch (error) {
        if (!isRefusal(error)) throw error;
        log.warn(`Plugin updates were not checked. ${error.message}`);
      }
    }
    return msUntil(clock, this.#dueAt);
  }

  #announce(updates: readonly Update[]): Promise<void> {
    const { config, db, outbox } = this.parts;
    const channelOf = ({ channels }: GameServer): string | undefined =>
      config.plugins.channel ?? channels.staffLog;
    return db.transaction(async (tx) => {
      const news = new Map<string | undefined, Update[]>();
      for (const update of updates) {
        const { plugin, listing, behind } = update;
        const untold = await tx
          .insert(notices)
          .values(behind.map(({ server }) => ({ server: server.id, plugin, version: listing.version })))
          .onConflictDoUpdate({
            target: [notices.server, notices.plugin],
            set: { version: listing.version },
            setWhere: sql`${notices.version} <> ${listing.version}`,
          })
          .returning();
        const fresh = behind.filter(({ server }) => untold.some((row) => row.server === server.id));
        for (const channel of new Set(fresh.map(({ server }) => channelOf(server)))) {
          const here = behind.filter(({ server }) => channelOf(server) === channel);
          news.set(channel, [...(news.get(channel) ?? []), { ...update, behind: here }]);
        }
      }
      for (const [channel, all] of news)
        for (const some of batchesOf(all, UPDATES_ON_A_CARD))
          await outbox.post(tx, channel, updateCard("New plugin releases", some));
    });
  }
}
