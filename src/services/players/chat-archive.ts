import type { Config } from "../../config/schema.ts";
import { type Clock, later } from "../../core/clock.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { chatErasures } from "../../db/schema/players.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { type Chatted, parseChatHistory } from "../../games/rust/events.ts";
import { among } from "../cases/case.ts";
import { withoutLinkCodes } from "../links/code.ts";
import type { GameEvents } from "./game-events.ts";
import type { PlayerLog, SaidLine } from "./player-log.ts";

interface ChatArchiveDeps {
  readonly db: Db;
  readonly config: Config;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly gameEvents: GameEvents;
  readonly playerLog: PlayerLog;
}

const LINES_ASKED_FOR = 1000;

/** Numbers the lines that are alike within one second, so that a line has the same key however it is learnt. */
function numbering(server: GameServer): (line: Chatted, at: Date) => SaidLine {
  const counts = new Map<string, number>();
  let second = 0;
  return ({ player, channel, text }, at) => {
    if (at.getTime() !== second) counts.clear();
    second = at.getTime();
    const key = `${player.id} ${channel} ${text}`;
    const repeat = counts.get(key) ?? 0;
    counts.set(key, repeat + 1);
    return { at, server: server.id, playerId: player.id, channel, text, repeat };
  };
}

/** Stores each chat line once: as it is said, or from the game's own history if Garrison was away or was killed. */
export class ChatArchive {
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: ChatArchiveDeps) {}

  start(): void {
    const { fleet, gameEvents, playerLog } = this.deps;
    const servers = fleet.all.filter(({ config }) => config.game === "rust");
    const live = new Map(servers.map((server) => [server, numbering(server)]));
    this.#unsubscribe = [
      gameEvents.on("chat", (line) => {
        const numbered = live.get(line.server)?.(line, line.saidAt ?? line.at);
        if (numbered) playerLog.chatted(numbered);
      }),
      ...servers.map((server) =>
        server.rcon.events.on("state", (state) => state === "online" && this.#catchUp(server)),
      ),
    ];
  }

  stop(): void {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
  }

  /** What is caught up is only stored: it is too late to relay it, or to act on a link code in it. */
  async #catchUp(server: GameServer): Promise<void> {
    const { db, config, clock, playerLog } = this.deps;
    const history = await this.#historyOf(server);
    if (history.length === 0) return;
    const ids = [...new Set(history.map(({ player }) => player.id))];
    const erasures = await db.select().from(chatErasures).where(among(chatErasures.playerId, ids));
    const erasedUpTo = new Map(erasures.map(({ playerId, upTo }) => [playerId, upTo]));
    const oldest = later(clock.now(), -config.moderation.chatRetention);
    const numbered = numbering(server);
    for (const line of history) {
      const [at, text] = [line.saidAt, withoutLinkCodes(line.text)];
      if (at && text !== "" && at > oldest && at > (erasedUpTo.get(line.player.id) ?? oldest))
        playerLog.chatted(numbered({ ...line, text }, at));
    }
  }

  async #historyOf({ game }: GameServer): Promise<Chatted[]> {
    try {
      return parseChatHistory((await game.run(`chat.tail ${LINES_ASKED_FOR}`)).frames.at(-1) ?? "");
    } catch (error) {
      if (isRefusal(error)) return [];
      throw error;
    }
  }
}
