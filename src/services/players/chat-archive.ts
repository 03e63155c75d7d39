import type { Config } from "../../config/schema.ts";
import { type Clock, later } from "../../core/clock.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { isCutOff } from "../../games/game.ts";
import { type Chatted, parseChatHistory } from "../../games/rust/events.ts";
import { linkCodeIn, withoutLinkCodes } from "../links/code.ts";
import type { GameEvents } from "./game-events.ts";
import type { PlayerLog, SaidLine } from "./player-log.ts";

interface ChatArchiveDeps {
  readonly config: Config;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly gameEvents: GameEvents;
  readonly playerLog: PlayerLog;
}

const LINES_ASKED_FOR = 1000;

/** Numbers the lines that are alike within one second, so that a line has the same key however it is learnt. */
function numbering(
  server: GameServer,
  { late }: Pick<SaidLine, "late">,
): (line: Chatted, at: Date) => SaidLine {
  const counts = new Map<string, number>();
  let second = 0;
  return ({ player, channel, text }, at) => {
    if (at.getTime() !== second) counts.clear();
    second = at.getTime();
    const key = `${player.id} ${channel} ${text}`;
    const repeat = counts.get(key) ?? 0;
    counts.set(key, repeat + 1);
    return { at, server: server.id, playerId: player.id, channel, text, repeat, late };
  };
}

/** Stores each chat line once: as it is said, or from the game's own history if Garrison was away or was killed. */
export class ChatArchive {
  /** The servers that were asked for their history and did not answer. */
  readonly #behind = new Set<GameServer>();
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: ChatArchiveDeps) {}

  start(): void {
    const { fleet, gameEvents, playerLog } = this.deps;
    const servers = fleet.all.filter(({ config }) => config.game === "rust");
    const live = new Map(servers.map((server) => [server, numbering(server, { late: false })]));
    this.#unsubscribe = [
      gameEvents.on("chat", (line) => {
        const numbered = live.get(line.server)?.(line, line.saidAt ?? line.at);
        if (numbered) playerLog.chatted(numbered);
      }),
      ...servers.flatMap((server) => [
        server.rcon.events.on("state", (state) => state === "online" && this.#catchUp(server)),
        server.rcon.events.on("heartbeat", () => this.#behind.has(server) && this.#catchUp(server)),
      ]),
    ];
  }

  stop(): void {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
  }

  /** It is too late to relay what is caught up. A link code in it is used, or whoever read it there could. */
  async #catchUp(server: GameServer): Promise<void> {
    const { config, clock, gameEvents, playerLog } = this.deps;
    this.#behind.delete(server);
    const reply = await server.game.run(`chat.tail ${LINES_ASKED_FOR}`).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      if (isCutOff(error)) this.#behind.add(server);
    });
    const oldest = later(clock.now(), -config.moderation.chatRetention);
    const numbered = numbering(server, { late: true });
    const codes = new Set<string>();
    for (const line of parseChatHistory(reply?.frames.at(-1) ?? "")) {
      const code = linkCodeIn(line.text);
      if (code !== undefined && !codes.has(code)) {
        codes.add(code);
        gameEvents.emit("linkCode", { server, at: clock.now(), player: line.player, code });
      }
      const [at, text] = [line.saidAt, withoutLinkCodes(line.text)];
      if (at && at > oldest && text !== "") playerLog.chatted(numbered({ ...line, text }, at));
    }
  }
}
