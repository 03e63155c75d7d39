import { RANK_CATEGORIES, type RankCategory } from "../../config/community/player-ranks.ts";
import { type Clock, DAY, MINUTE, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Messages } from "../../messages/messages.ts";
import { nameOf } from "../../outbox/destination.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { categoryEmbed } from "./embeds.ts";
import type { PlayerRanks } from "./player-ranks.ts";
import type { Rankings } from "./rankings.ts";

interface KeeperDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly messages: Messages;
  readonly playerRanks: PlayerRanks;
  readonly clock: Clock;
  readonly log: Logger;
}

const PREFIX = "ranks:";

/** The key names the destination, so a category that is moved leaves no message behind. */
function postingsOf({
  id,
  config: { playerRanks },
}: GameServer): { category: RankCategory; to: string; key: string }[] {
  return RANK_CATEGORIES.flatMap((category) => {
    const own = playerRanks?.[category];
    const to = own?.enabled && (own.webhook ?? own.channel ?? playerRanks?.channel);
    return to ? [{ category, to, key: `${PREFIX}${id}:${category}:${nameOf(to)}` }] : [];
  });
}

/** Keeps a message current for each category of Player Ranks that has a channel. */
export class RanksKeeper extends Loop {
  readonly #shown = new Map<GameServer, Rankings>();
  /** Reads that have failed in a row. */
  readonly #failures = new Map<GameServer, number>();

  constructor(private readonly parts: KeeperDeps) {
    super("Keeping Player Ranks current", parts, () => this.#pass());
  }

  override async start(): Promise<void> {
    const { db, fleet, outbox } = this.parts;
    await outbox.withdrawOthers(
      db,
      PREFIX,
      fleet.all.flatMap(postingsOf).map(({ key }) => key),
    );
    super.start();
  }

  async #pass(): Promise<number> {
    const servers = this.parts.fleet.all.filter(({ config }) => config.playerRanks);
    if (servers.length === 0) return DAY;
    if (servers.some(({ rcon }) => rcon.state === "connecting")) return SECOND;
    for (const server of servers)
      await this.#keep(server).catch((error: unknown) => this.#failed(server, error));
    return MINUTE;
  }

  async #keep(server: GameServer): Promise<void> {
    const { db, outbox, messages, playerRanks } = this.parts;
    const config = server.config.playerRanks;
    if (!config) return;
    const rankings = await playerRanks.rankingsOf(server, config);
    this.#failures.delete(server);
    if (this.#shown.get(server) === rankings) return;
    const [postings, words] = [postingsOf(server), messages.wordsFor({ language: server.language })];
    await db.transaction(async (tx) => {
      for (const { category, to, key } of postings)
        await outbox.keep(tx, key, to, {
          embeds: [categoryEmbed({ server, config, words }, category, rankings)],
        });
      await outbox.recheck(
        tx,
        postings.map(({ key }) => key),
      );
    });
    this.#shown.set(server, rankings);
  }

  /** A file can be caught half written, so after a good read only the second failure is news. */
  async #failed(server: GameServer, error: unknown): Promise<void> {
    const { db, staffLog, log } = this.parts;
    if (!isRefusal(error)) return log.error({ err: error }, `Player Ranks of ${server.name} failed`);
    const failures = (this.#failures.get(server) ?? 0) + 1;
    if (failures === (this.#shown.has(server) ? 2 : 1)) {
      const text = `${error.message} Its messages stay as they are, and it is tried again every minute.`;
      await staffLog.alert(db, { server, title: `Player Ranks of ${server.name} cannot be read`, text });
    }
    this.#failures.set(server, failures);
  }
}
