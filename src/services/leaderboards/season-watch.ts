import type { Clock } from "../../core/clock.ts";
import type { Emitter } from "../../core/emitter.ts";
import { tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { signal } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { onHeartbeat } from "../charts/sampler.ts";
import type { WipeEvents } from "../wipes/events.ts";
import { finalStandingEmbed } from "./embeds.ts";
import type { PlayTime } from "./play-time.ts";
import { SEASON_SIGNAL, type Season, type Seasons } from "./seasons.ts";
import { leadersOf, type Stat } from "./tallies.ts";

interface SeasonWatchDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly seasons: Seasons;
  readonly playTime: PlayTime;
  readonly wipeEvents: Emitter<WipeEvents>;
}

const HONOURS: readonly (readonly [Stat, count: number])[] = [
  ["kills", 10],
  ["kd", 3],
  ["playtime", 3],
  ["deaths", 3],
];

/** Notices a new world by the date of its save, so a wipe counts whether or not Garrison did it. */
export class SeasonWatch {
  readonly #known = new Map<GameServer, number>();
  readonly #looking = new Map<GameServer, Promise<void>>();

  constructor(private readonly deps: SeasonWatchDeps) {
    for (const server of deps.fleet.all) onHeartbeat(server, ({ wipedAt }) => this.#saw(server, wipedAt));
    for (const event of ["finished", "undone"] as const) {
      deps.wipeEvents.on(event, ({ server }) => this.lookNow(server));
    }
  }

  start(): void {
    this.#known.clear();
  }

  async stop(): Promise<void> {
    await Promise.allSettled(this.#looking.values());
  }

  /** Asks the game, without waiting for a heartbeat. */
  async lookNow(server: GameServer): Promise<void> {
    await this.#looking.get(server);
    await this.#saw(server, (await server.game.info().catch(tolerate()))?.wipedAt);
  }

  async #saw(server: GameServer, wipedAt: Date | undefined): Promise<void> {
    if (!wipedAt || this.#known.get(server) === wipedAt.getTime() || this.#looking.has(server)) return;
    const looking = this.#look(server, wipedAt).finally(() => this.#looking.delete(server));
    this.#looking.set(server, looking);
    await looking;
  }

  async #look(server: GameServer, wipedAt: Date): Promise<void> {
    const { db, clock, seasons, playTime } = this.deps;
    const current = await seasons.current(server);
    if (current?.wipedAt.getTime() !== wipedAt.getTime()) {
      if (current && !(await this.#isSettled(server, wipedAt))) return;
      if (current) await playTime.count();
      await db.transaction(async (tx) => {
        await seasons.enter(tx, server.id, wipedAt, clock.now());
        // An older world is one that an undo or a backup has brought back.
        if (current && wipedAt > current.wipedAt) await this.#postFinalStanding(tx, server, current);
        await signal(tx, SEASON_SIGNAL);
      });
    }
    this.#known.set(server, wipedAt.getTime());
  }

  /** A game that is still loading may name a date that its save then replaces. */
  async #isSettled({ game }: GameServer, wipedAt: Date): Promise<boolean> {
    const info = (await game.isReady().catch(tolerate())) ? await game.info().catch(tolerate()) : undefined;
    return info?.wipedAt?.getTime() === wipedAt.getTime();
  }

  async #postFinalStanding(tx: Db, server: GameServer, { wipedAt }: Season): Promise<void> {
    const { outbox, messages, clock } = this.deps;
    const { enabled, channel = server.channels.announcements } = server.config.finalStanding;
    const boards = [];
    for (const [stat, count] of enabled ? HONOURS : []) {
      const standings = await leadersOf(
        tx,
        { server: server.id, period: "wipe", since: wipedAt },
        stat,
        count,
      );
      if (standings.length > 0) boards.push({ stat, standings });
    }
    if (boards.length === 0) return;
    const words = messages.wordsFor({ language: server.language });
    await outbox.post(tx, channel, {
      embeds: [finalStandingEmbed(server, { from: wipedAt, to: clock.now() }, boards, words)],
    });
  }
}
