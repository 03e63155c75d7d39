import { and, eq, isNull } from "drizzle-orm";
import type { Clock } from "../../core/clock.ts";
import type { Emitter } from "../../core/emitter.ts";
import type { Db } from "../../db/database.ts";
import { wipes } from "../../db/schema/wipes.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { saveProtocolOf } from "../../games/rust/save-files.ts";
import type { Survey } from "../../games/rust/survey.ts";
import { CONVARS, describeMap } from "../../games/rust/world-settings.ts";
import { type Comparison, surveyIfUp } from "../../orchestrator/changeover/change.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import type { WipeSpec } from "../../orchestrator/wipe/spec.ts";
import type { WipeRecord, Worlds } from "../../orchestrator/wipe/worlds.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { amendState, type ServerState, stateOf } from "../maintenance/server-states.ts";
import { markWipes, type WipeCalendar } from "./calendar.ts";
import { dueWithUpdate } from "./calendar-rules.ts";
import type { WipeEvents } from "./events.ts";
import type { MapVotes } from "./map-votes.ts";
import { useUp } from "./next-wipe.ts";
import type { WipeNotices } from "./notices.ts";

interface WorldLogDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly operations: Operations;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly notices: WipeNotices;
  readonly mapVotes: MapVotes;
  readonly wipeCalendar: WipeCalendar;
  readonly wipeEvents: Emitter<WipeEvents>;
}

function worldOf({ createdAt, protocol, convars }: Survey): ServerState {
  return { world: createdAt === undefined ? null : { createdAt, protocol, map: describeMap(convars) } };
}

/** A map's address may be private, and a bought map must not be given away. */
function publicMap({ convars }: Survey): string {
  return convars[CONVARS.mapUrl] ? "a custom one" : describeMap(convars);
}

/** Knows which world each server runs, records its wipes, and notices a change that nobody asked for. */
export class WorldLog implements Worlds {
  readonly #seen = new Map<GameServer, number>();

  constructor(private readonly deps: WorldLogDeps) {
    for (const server of deps.fleet.all) {
      server.rcon.events.on("state", () => this.#look(server));
      server.rcon.events.on("heartbeat", () => this.#look(server));
    }
    deps.operations.events.on("finished", ({ server: id }) => {
      const server = deps.fleet.find(id);
      return server && this.#look(server);
    });
    deps.operations.witnessedBy(async (tx, { id, status }) => {
      if (status !== "running") await deps.outbox.release(tx, `wipe-coming:${id}`);
    });
  }

  coming(server: GameServer, operationId: number, { kind }: Pick<WipeSpec, "kind">, at: Date): Promise<void> {
    return this.deps.notices.postOnce(this.deps.db, `wipe-coming:${operationId}`, server, "wipeComing", {
      kind,
      at,
    });
  }

  async wiped(
    server: GameServer,
    operationId: number,
    record: WipeRecord,
    { before, after }: Comparison,
  ): Promise<void> {
    const { db, clock, notices, wipeEvents, mapVotes } = this.deps;
    const { spec } = record;
    const at = clock.now();
    const mapBefore = before ? describeMap(before.convars) : (await stateOf(db, server)).world?.map;
    await db.transaction(async (tx) => {
      const first = await tx
        .insert(wipes)
        .values({ server: server.id, operationId, at, record })
        .onConflictDoNothing()
        .returning();
      if (first.length === 0) return;
      await amendState(tx, server, worldOf(after));
      await markWipes(
        tx,
        server,
        spec.occurrences.map((part) => ({ ...part, at: new Date(part.at) })),
        "done",
      );
      if (spec.revision === undefined) return;
      await useUp(tx, server.id, spec.revision);
      await mapVotes.endWithWipe(tx, server, spec.settings);
      await notices.post(tx, server, "wipeDone", { kind: spec.kind, map: publicMap(after) });
    });
    if (spec.clears.world)
      wipeEvents.emit("finished", { server, at, mapKept: mapBefore === describeMap(after.convars) });
  }

  async undone(server: GameServer, wipeId: number, after: Survey): Promise<void> {
    const { db, clock, notices, wipeEvents } = this.deps;
    await db.transaction(async (tx) => {
      const first = await tx
        .update(wipes)
        .set({ undoneAt: clock.now() })
        .where(and(eq(wipes.id, wipeId), isNull(wipes.undoneAt)))
        .returning();
      await amendState(tx, server, worldOf(after));
      if (first.length > 0) await notices.post(tx, server, "wipeUndone");
    });
    wipeEvents.emit("undone", { server });
  }

  accept(server: GameServer, after: Survey): Promise<void> {
    return amendState(this.deps.db, server, worldOf(after));
  }

  async unchanged(server: GameServer, after: Survey, before?: Survey): Promise<string> {
    const { db, clock, notices, staffLog, wipeEvents, wipeCalendar } = this.deps;
    const stored = (await stateOf(db, server)).world;
    const known = before ? worldOf(before).world : stored;
    const changed = known && after.createdAt !== undefined && known.createdAt !== after.createdAt;
    const monthly = changed && saveProtocolOf(known.protocol) !== saveProtocolOf(after.protocol);
    const map = describeMap(after.convars);
    const overtaken = monthly && dueWithUpdate(await wipeCalendar.upcoming(server, 8), clock.now(), "likely");
    await db.transaction(async (tx) => {
      await amendState(tx, server, worldOf(after));
      // A step that is run again after a crash has told of it already.
      if (stored?.createdAt === after.createdAt) return;
      if (monthly) await notices.post(tx, server, "wipeDone", { map: publicMap(after) });
      if (overtaken) {
        // It would wait for a build that is installed already, and hold up the wipes after it.
        await markWipes(tx, server, overtaken.parts, "done");
        const text = `The world is fresh, so the planned ${overtaken.kind} wipe is dropped. Garrison has cleared nothing else, and has not set the map. For that, use /wipe now.`;
        await staffLog.alert(tx, {
          server,
          title: `${server.name} got the monthly update before its wipe`,
          text,
        });
      }
      if (!changed || monthly) return;
      const text = `No wipe was asked for. The map is now ${map}${known.map ? `, and was ${known.map}` : ""}. If a seed or size was changed by mistake, change it back and restart: the old save is still there. Otherwise see /backup list.`;
      await staffLog.alert(tx, { server, title: `The world of ${server.name} has changed`, text });
    });
    if (monthly) wipeEvents.emit("finished", { server, at: clock.now(), mapKept: known.map === map });
    if (monthly) return "This build has a new save protocol, so the world is fresh.";
    return changed ? "The world has changed, which it should not have." : "";
  }

  /** Costs one comparison for each heartbeat, and asks the game for more only after a change. */
  async #look(server: GameServer): Promise<void> {
    const { db, operations } = this.deps;
    const { wipedAt, protocol } = server.game.lastInfo ?? {};
    const createdAt = wipedAt?.getTime();
    if (createdAt === undefined || this.#seen.get(server) === createdAt) return;
    this.#seen.set(server, createdAt);
    let settled = false;
    try {
      if (await operations.runningOn(server)) return;
      const { world } = await stateOf(db, server);
      if (!world) await amendState(db, server, { world: { createdAt, protocol } });
      if (world && world.createdAt !== createdAt) {
        const after = await surveyIfUp(server);
        if (!after) return;
        await this.unchanged(server, after);
      }
      settled = true;
    } finally {
      if (!settled) this.#seen.delete(server);
    }
  }
}
