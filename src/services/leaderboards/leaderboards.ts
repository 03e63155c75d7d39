import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Named } from "../../games/rust/events.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Words } from "../../messages/words.ts";
import type { Access } from "../access/access.ts";
import type { Links } from "../links/links.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { Leaderboard } from "./embeds.ts";
import { ledgerOf, PERIODS, type Period } from "./periods.ts";
import type { Seasons } from "./seasons.ts";
import { leadersOf, type Rival, rivalOf, type Stat, type Tally, tallyOf } from "./tallies.ts";

export interface PlayerStats {
  readonly server: GameServer;
  readonly player: Named;
  readonly periods: readonly { readonly tally: Tally; readonly rank: number | undefined }[];
  readonly nemesis: Rival | undefined;
  readonly prey: Rival | undefined;
  readonly words: Words;
}

interface LeaderboardsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly access: Access;
  readonly messages: Messages;
  readonly seasons: Seasons;
  readonly players: PlayerDirectory;
  readonly links: Links;
}

/** Rankings from what Garrison has seen itself. They are open to everyone. */
export class Leaderboards {
  constructor(private readonly deps: LeaderboardsDeps) {}

  async top(server: GameServer, stat: Stat, period: Period, count: number): Promise<Leaderboard> {
    const { db, clock, seasons, messages } = this.deps;
    const ledger = ledgerOf(server, period, clock.now(), (await seasons.current(server))?.wipedAt);
    const standings = await leadersOf(db, ledger, stat, count);
    return { server, stat, period, standings, words: messages.wordsFor({ language: server.language }) };
  }

  /** Without a player, the caller's own linked account. */
  async statsOf(
    actor: Actor,
    typedServer: string | undefined,
    typedPlayer: string | undefined,
  ): Promise<PlayerStats> {
    const { db, clock, access, seasons, messages, players } = this.deps;
    const server = await access.pick(actor, "public", typedServer);
    const player = typedPlayer
      ? await players.resolve(typedPlayer, { pastNames: false })
      : await this.#self(actor, server);
    const wipedAt = (await seasons.current(server))?.wipedAt;
    const [nemesis, prey, ...periods] = await Promise.all([
      rivalOf(db, server.id, player.id, "killerId"),
      rivalOf(db, server.id, player.id, "victimId"),
      ...PERIODS.map((period) => tallyOf(db, ledgerOf(server, period, clock.now(), wipedAt), player.id)),
    ]);
    return {
      server,
      player,
      periods,
      nemesis,
      prey,
      words: messages.wordsFor({ language: server.language }),
    };
  }

  async #self(actor: Actor, { language }: GameServer): Promise<Named> {
    const id = actor.kind === "discord" ? await this.deps.links.steamIdOf(actor.id) : undefined;
    if (id) return this.deps.players.byId(id);
    throw new Refusal("invalid_input", this.deps.messages.render("statsWhose", {}, { language }));
  }
}
