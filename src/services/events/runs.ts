import { and, eq, gt, inArray } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { type Clock, DAY, later, MINUTE } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { eventRuns } from "../../db/schema/events.ts";
import { links } from "../../db/schema/links.ts";
import { takeTurn } from "../../db/turns.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { suggest, truncate } from "../../formats/text.ts";
import type { ServerInfo } from "../../games/game.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { anyOf, cron } from "../../schedules/recurrence.ts";
import type { Schedule } from "../../schedules/scheduler.ts";
import type { Access } from "../access/access.ts";
import type { Roster } from "../players/roster.ts";
import type { GameChat } from "../world/game-chat.ts";
import { obstacleTo } from "./draw.ts";
import type { EventLibrary } from "./library.ts";
import type { PoolEvent } from "./pack.ts";
import { type EventRun, openingView } from "./page-view.ts";
import { KEYS, textOf } from "./script.ts";

interface RunsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly log: Logger;
  readonly access: Access;
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly roster: Roster;
  readonly gameChat: GameChat;
  readonly eventLibrary: EventLibrary;
}

export interface Candidate {
  readonly event: PoolEvent;
  readonly obstacle: string | undefined;
}

export interface Overview {
  readonly server: GameServer;
  readonly running: EventRun | undefined;
  readonly pool: readonly Candidate[];
}

const GRACE = 10 * MINUTE;

function wipeOf({ wipedAt }: ServerInfo): string {
  return wipedAt?.toISOString() ?? "";
}

/** Draws events, and opens and closes them. A server has one at a time. */
export class EventRuns {
  constructor(private readonly deps: RunsDeps) {}

  async overview(actor: Actor, typed: string | undefined): Promise<Overview> {
    const { db, access } = this.deps;
    const server = await access.pick(actor, "events.run", typed);
    const pool = await this.#pool(db, server, await server.game.info());
    return { server, pool, running: await this.#running(db, server) };
  }

  /** An event that is named starts whatever its conditions say, and even if it has been seen. */
  async start(actor: Actor, typed: string | undefined, named: string | undefined): Promise<EventRun> {
    const { db, access } = this.deps;
    const server = await access.pick(actor, "events.run", typed);
    return access.perform(
      actor,
      { permission: "events.run", server, detail: `start ${named ?? "next"}` },
      async () => {
        const info = await server.game.info();
        return db.transaction(async (tx) => {
          const drawn = await this.#draw(tx, server, info, named);
          if (drawn instanceof Refusal) throw drawn;
          return drawn;
        });
      },
    );
  }

  async stop(actor: Actor, typed: string | undefined): Promise<EventRun> {
    const { db, access, clock } = this.deps;
    const server = await access.pick(actor, "events.run", typed);
    return access.perform(actor, { permission: "events.run", server, detail: "stop" }, async () => {
      const running = await this.#running(db, server);
      if (!running) throw new Refusal("not_found", `No event is running on ${server.name}.`);
      await db.update(eventRuns).set({ endsAt: clock.now() }).where(eq(eventRuns.id, running.id));
      return running;
    });
  }

  /** An occurrence at which nothing can be drawn passes quietly. */
  scheduleOf(server: GameServer): Schedule {
    return {
      id: `events:${server.id}`,
      recurrence: anyOf(server.config.events.schedule.map((expression) => cron(expression, server.timezone))),
      graceMs: GRACE,
      run: async (tx) => {
        const info = server.game.lastInfo;
        const drawn = info
          ? await this.#draw(tx, server, info)
          : new Refusal("offline", "The server is offline.");
        if (drawn instanceof Refusal)
          this.deps.log.info(`No event was drawn on ${server.id}. ${drawn.message}`);
      },
    };
  }

  async #draw(tx: Db, server: GameServer, info: ServerInfo, named?: string): Promise<EventRun | Refusal> {
    if (server.channels.announcements === undefined)
      return new Refusal("invalid_config", "Events need an announcements channel in garrison.toml.");
    await takeTurn(tx, `events ${server.id}`);
    const running = await this.#running(tx, server);
    if (running) return new Refusal("busy", `${running.eventId} is still running. /event stop ends it.`);
    const pool = await this.#pool(tx, server, info);
    const chosen = pool.find(({ event, obstacle }) =>
      named ? event.script.id === named.toUpperCase() : !obstacle,
    );
    if (chosen) return this.#open(tx, server, chosen.event, wipeOf(info));
    if (!named)
      return new Refusal("not_found", `No event can be drawn on ${server.name} now. /event list says why.`);
    const ids = pool.map(({ event }) => event.script.id);
    return new Refusal(
      "not_found",
      `${server.name} has no event "${truncate(named, 60)}". ${suggest(named, ids)}`,
    );
  }

  async #open(
    tx: Db,
    server: GameServer,
    { script, open, picture }: PoolEvent,
    wipe: string,
  ): Promise<EventRun> {
    const { clock, outbox, messages, gameChat } = this.deps;
    const { language } = server;
    const startedAt = clock.now();
    const row = {
      server: server.id,
      eventId: script.id,
      wipe,
      script,
      startedAt,
      endsAt: later(startedAt, open),
    };
    const run = onlyRow(await tx.insert(eventRuns).values(row).returning());
    const opening = openingView(run, server.name, picture, { messages, language });
    await outbox.post(tx, server.channels.announcements, opening, { at: run.endsAt });
    // Not awaited, since a slow game must not hold the transaction open.
    void gameChat.say(server, "eventStarted", { title: textOf(script, KEYS.title, language) ?? script.id });
    return run;
  }

  async #pool(db: Db, server: GameServer, info: ServerInfo): Promise<Candidate[]> {
    const { clock, roster, eventLibrary } = this.deps;
    const online = roster.on(server).map(({ id }) => id);
    const linked = await db.select().from(links).where(inArray(links.playerId, online));
    const seen = await db
      .select({ id: eventRuns.eventId })
      .from(eventRuns)
      .where(and(eq(eventRuns.server, server.id), eq(eventRuns.wipe, wipeOf(info))));
    const situation = {
      players: info.players ?? online.length,
      day:
        info.wipedAt && Math.max(0, Math.floor((clock.now().getTime() - info.wipedAt.getTime()) / DAY)) + 1,
      roles: new Set(linked.flatMap(({ roles }) => roles)),
      seen: new Set(seen.map(({ id }) => id)),
    };
    return eventLibrary.poolOf(server).map((event) => ({ event, obstacle: obstacleTo(event, situation) }));
  }

  async #running(db: Db, { id }: GameServer): Promise<EventRun | undefined> {
    const open = and(eq(eventRuns.server, id), gt(eventRuns.endsAt, this.deps.clock.now()));
    return (await db.select().from(eventRuns).where(open))[0];
  }
}
