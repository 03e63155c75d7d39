import type { GameServer } from "../../fleet/game-server.ts";
import { instantOfMoment, type Moment, parseMoment } from "../../schedules/moment.ts";

/** A delay or a clock time. The default is the server's countdown. */
export function momentFor(server: GameServer, typed: string | undefined, now: Date): Moment {
  return typed === undefined
    ? { inMs: server.config.restart.countdown }
    : parseMoment(typed, now, server.timezone);
}

/** When an operation is due, and the warning that players still get if its preparation runs past that. */
export function timingOf(server: GameServer, moment: Moment, now: Date): { dueAt: Date; warningMs: number } {
  const dueAt = instantOfMoment(moment, now);
  return { dueAt, warningMs: Math.min(dueAt.getTime() - now.getTime(), server.config.restart.countdown) };
}
