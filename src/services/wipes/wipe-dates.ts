import { DateTime } from "luxon";
import type { Actor } from "../../core/actor.ts";
import { type Clock, DAY, msUntil } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { parseWallTime } from "../../formats/date-time.ts";
import { siteOf, supervisorOf } from "../../orchestrator/changeover/site.ts";
import { describeWishes, type WipeWishes } from "../../orchestrator/wipe/spec.ts";
import { instantOf } from "../../schedules/recurrence.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import type { WipeCalendar } from "./calendar.ts";
import { MERGE_WITHIN, type PlannedWipe } from "./calendar-rules.ts";
import { holdForNext, wishesForNext } from "./next-wipe.ts";
import type { WipeNotices } from "./notices.ts";

interface WipeDatesDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly access: Access;
  readonly notices: WipeNotices;
  readonly wipeCalendar: WipeCalendar;
}

export interface Outlook {
  readonly server: GameServer;
  readonly wipes: readonly PlannedWipe[];
  readonly calledOff: readonly PlannedWipe[];
  readonly held: WipeWishes;
}

export const LISTED = 8;

const FURTHEST = 366 * DAY;

/** The instant of a date that someone typed for a wipe. */
export function wipeDate(text: string, now: Date, timezone: string): Date {
  const at = instantOf(parseWallTime(text, DateTime.fromJSDate(now, { zone: timezone })), timezone);
  if (at <= now) throw new Refusal("invalid_input", `That time has passed in ${timezone}.`);
  if (at.getTime() - now.getTime() > FURTHEST)
    throw new Refusal("invalid_input", "A wipe can be planned up to a year ahead.");
  return at;
}

/** The calendar, as people read and change it. */
export class WipeDates {
  constructor(private readonly deps: WipeDatesDeps) {}

  /** A line for each server, for everyone. */
  async announce(actor: Actor, typed: string | undefined): Promise<string[]> {
    const { access, wipeCalendar, notices, clock } = this.deps;
    const servers = await access.pickMany(actor, "public", typed ?? ALL_SERVERS);
    const rust = servers.filter(({ config }) => config.game === "rust");
    const lines = (rust.length > 0 ? rust : servers).map(async (server) => {
      const wipe = await wipeCalendar.next(server);
      if (!wipe) return notices.text(server, "wipeNotPlanned");
      const forcedKey = msUntil(clock, wipe.at) > 0 ? "wipeComingWithUpdate" : "wipeWaiting";
      const { kind } = (await wishesForNext(this.deps.db, server.id)).wishes;
      return notices.text(server, wipe.forced ? forcedKey : "wipeComing", {
        at: wipe.at,
        kind: kind === "full" ? kind : wipe.kind,
      });
    });
    return Promise.all(lines);
  }

  async list(actor: Actor, typed: string | undefined): Promise<Outlook> {
    const { access, wipeCalendar, db } = this.deps;
    const server = await access.pick(actor, "wipe.view", typed);
    return {
      server,
      wipes: await wipeCalendar.upcoming(server, LISTED),
      calledOff: (await wipeCalendar.calledOff(server)).slice(0, LISTED),
      held: (await wishesForNext(db, server.id)).wishes,
    };
  }

  /** Also finds the wipe that the date would merge with. */
  async planDate(
    actor: Actor,
    typed: string | undefined,
    when: string,
  ): Promise<{ server: GameServer; at: Date; near: PlannedWipe | undefined }> {
    const { access, clock, wipeCalendar } = this.deps;
    const server = await access.pick(actor, "wipe.schedule", typed);
    supervisorOf(siteOf(server).server);
    const at = wipeDate(when, clock.now(), server.timezone);
    const planned = await wipeCalendar.upcoming(server, 60);
    return {
      server,
      at,
      near: planned.find((wipe) => Math.abs(wipe.at.getTime() - at.getTime()) < MERGE_WITHIN),
    };
  }

  async hold(actor: Actor, typed: string | undefined, wishes: WipeWishes, afresh: boolean): Promise<Outlook> {
    const { access, db } = this.deps;
    const server = await access.pick(actor, "wipe.schedule", typed);
    siteOf(server);
    const detail = `next: ${describeWishes(wishes).join("; ") || "cleared"}`;
    const held = await access.perform(actor, { permission: "wipe.schedule", server, detail }, () =>
      db.transaction((tx) => holdForNext(tx, server.id, wishes, afresh)),
    );
    return { server, held, calledOff: [], wipes: await this.deps.wipeCalendar.upcoming(server, 1) };
  }
}
