import { type Clock, later, MINUTE } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { inline } from "../../discord/markdown.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { matchLine } from "../../formats/line-pattern.ts";
import { truncate } from "../../formats/text.ts";
import { parseEvent } from "../../games/rust/events.ts";
import { withoutLogPrefix } from "../../games/rust/plugin-lists.ts";
import { parsePosition } from "../../games/rust/world/position.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { ConsoleLine } from "../../rcon/session.ts";
import type { Places } from "../places/places.ts";

interface RelayDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly places: Places;
}

const NOTICES = [
  ["called", "patrolCalled"],
  ["killed", "patrolKilled"],
  ["expired", "patrolExpired"],
] as const;
const STALE_AFTER = 15 * MINUTE;

interface Sighting {
  readonly key: (typeof NOTICES)[number][1];
  readonly values: ReadonlyMap<string, string>;
}

function sightingIn({ config }: GameServer, line: ConsoleLine): Sighting | undefined {
  if (line.solicited || line.type === "Chat") return undefined;
  for (const [kind, key] of NOTICES) {
    const pattern = config.patrol[kind];
    const values = pattern && matchLine(pattern, withoutLogPrefix(line.text).trim());
    // The line of a death begins with a player's name, which could be made to look like the plugin's.
    if (values) return parseEvent(line, () => undefined) ? undefined : { key, values };
  }
  return undefined;
}

/** Turns the console lines that match the owner's patterns into notices, in the order in which they came. */
export class PatrolRelay {
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: RelayDeps) {}

  start(): void {
    const watched = this.deps.fleet.all.filter(({ config }) => NOTICES.some(([kind]) => config.patrol[kind]));
    this.#unsubscribe = watched.map((server) => {
      let last: Promise<unknown> = Promise.resolve();
      return server.rcon.events.on("line", (line) => {
        const sighting = sightingIn(server, line);
        if (!sighting) return undefined;
        const post = (): Promise<void> => this.#post(server, sighting);
        last = last.then(post, post);
        return last;
      });
    });
  }

  stop(): void {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
  }

  async #post(server: GameServer, { key, values }: Sighting): Promise<void> {
    const { db, clock, outbox, messages, places } = this.deps;
    const audience = {
      language: server.language,
      makeSafe: (text: string): string => inline(truncate(text, 100)),
    };
    const position = parsePosition(values.get("position") ?? "");
    const place = (position && (await places.nameOf(server, position))) ?? values.get("grid");
    const filled = {
      player: values.get("player") ?? messages.render("patrolSomeone", {}, audience),
      tier: values.get("tier") ?? messages.render("patrolAnyTier", {}, audience),
      place: place ? messages.render("patrolPlace", { place }, { language: server.language }) : "",
      server: server.name,
    };
    const content = messages.render(key, filled, audience).trim();
    const channel = server.config.patrol.channel ?? server.channels.announcements;
    await outbox.post(db, channel, { content }, { at: later(clock.now(), STALE_AFTER) });
  }
}
