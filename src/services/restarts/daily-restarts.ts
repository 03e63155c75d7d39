import { DateTime } from "luxon";
import { SYSTEM } from "../../core/actor.ts";
import { type Clock, later, MINUTE } from "../../core/clock.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { LATE_LIMIT } from "../../orchestrator/countdown.ts";
import type { Workflow } from "../../orchestrator/operation.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import type { RestartInput } from "../../orchestrator/power-workflows.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { Recurrence } from "../../schedules/recurrence.ts";
import type { Schedule } from "../../schedules/scheduler.ts";
import type { Rivals } from "./rivals.ts";

export interface DailyRestartDeps {
  readonly operations: Operations;
  readonly staffLog: StaffLog;
  readonly rivals: Rivals;
  readonly clock: Clock;
}

export function requireNoOwnRestart({ game, name }: GameServer): void {
  if (game.restartingByItself) {
    throw new Refusal(
      "busy",
      `${name} is counting down to a restart of its own. End that with /restart cancel.`,
    );
  }
}

/** A daily restart never starts a server that is down, which staff may have stopped on purpose. */
export function dailyRestart(
  server: GameServer,
  recurrence: Recurrence,
  workflow: Workflow<RestartInput>,
  { operations, staffLog, rivals, clock }: DailyRestartDeps,
): Schedule {
  const id = `restart:${server.id}`;
  const { countdown } = server.config.restart;
  const report = (tx: Db, fate: string, at: Date, cause: string): Promise<void> => {
    const time = DateTime.fromJSDate(at, { zone: server.timezone }).toFormat("yyyy-MM-dd HH:mm z");
    return staffLog.alert(tx, {
      server,
      title: `Daily restart of ${server.name}: ${fate}`,
      text: `It was due at ${time}. ${cause}`,
    });
  };
  return {
    id,
    recurrence,
    leadMs: countdown,
    graceMs: LATE_LIMIT,
    async run(tx, at) {
      // Players are still warned if Garrison started too late for the whole countdown.
      const earliest = later(clock.now(), Math.min(countdown, MINUTE));
      const dueAt = earliest.getTime() - at.getTime() > MINUTE / 4 ? earliest : at;
      try {
        if (server.rcon.state === "offline" || server.rcon.state === "wrong_password")
          throw new Refusal("offline", server.rcon.fault);
        rivals.requireNone(server);
        requireNoOwnRestart(server);
        const input = { cause: "daily", force: false } as const;
        await operations.begin(tx, workflow, {
          server,
          input,
          initiator: SYSTEM,
          dueAt,
          key: `${id}@${at.toISOString()}`,
        });
      } catch (error) {
        if (!isRefusal(error)) throw error;
        if (error.code !== "duplicate") await report(tx, "skipped", at, error.message);
      }
    },
    missed: (tx, first) =>
      report(tx, "missed", first, "Garrison was not running then, and does not restart a server late."),
  };
}
