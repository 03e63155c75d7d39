import { and, desc, eq } from "drizzle-orm";
import { type Clock, msUntil, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { operations } from "../../db/schema/operations.ts";
import { openAlerts } from "../../db/schema/samples.ts";
import { inline } from "../../discord/markdown.ts";
import { COLORS } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatDuration } from "../../formats/duration.ts";
import type { Messages } from "../../messages/messages.ts";
import type { RunningOperations } from "../../orchestrator/running.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { lastSampledAt } from "../charts/samples.ts";
import { STATES } from "../servers/status-words.ts";

interface HealthDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly running: RunningOperations;
  readonly outbox: Outbox;
  readonly staffLog: StaffLog;
  readonly messages: Messages;
  readonly clock: Clock;
  readonly log: Logger;
}

type Kind = (typeof openAlerts.$inferSelect)["kind"];
/** `unclear` neither begins a trouble nor ends one. */
type Reading = "bad" | "good" | "unclear";

const PASS = 10 * SECOND;
/** A frame rate must be this far above the limit to count as recovered, so that one near it raises one alert. */
const RECOVERY = 1.2;

function readingOf(
  { rcon, game, config: { alerts } }: GameServer,
  kind: Kind,
  inOperation: boolean,
): Reading {
  if (kind === "down" && rcon.state === "online") return "good";
  if (inOperation) return "unclear";
  if (kind === "down") return alerts.down && rcon.state !== "connecting" ? "bad" : "unclear";
  const rate = game.lastInfo?.frameRate;
  if (rate === undefined) return "unclear";
  if (rate < alerts.lowFrameRate) return "bad";
  return rate >= alerts.lowFrameRate * RECOVERY ? "good" : "unclear";
}

/** Tells staff once that a server is down or slow, and once that it is over, even across a restart of Garrison. */
export class HealthWatch extends Loop {
  /** By kind and server: since when it has been bad without a break. */
  readonly #badSince = new Map<string, Date>();
  #open: Set<string> | undefined;

  constructor(private readonly parts: HealthDeps) {
    super("Watching the servers' health", parts, () => this.#pass());
  }

  override start(): void {
    this.#badSince.clear();
    this.#open = undefined;
    super.start();
  }

  async #pass(): Promise<number> {
    const { db, fleet, running, clock } = this.parts;
    this.#open ??= new Set(
      (await db.select().from(openAlerts)).map(({ kind, server }) => `${kind} ${server}`),
    );
    const open = this.#open;
    for (const server of fleet.all) {
      const { downAfter, lowFrameRateFor } = server.config.alerts;
      for (const [kind, patience] of [
        ["down", downAfter],
        ["slow", lowFrameRateFor],
      ] as const) {
        const [key, reading] = [
          `${kind} ${server.id}`,
          readingOf(server, kind, running.on(server) !== undefined),
        ];
        const since = this.#badSince.get(key) ?? clock.now();
        if (reading === "bad") this.#badSince.set(key, since);
        else this.#badSince.delete(key);
        if (reading === "good" && open.has(key)) {
          await this.#end(server, kind);
          open.delete(key);
        } else if (reading === "bad" && !open.has(key) && -msUntil(clock, since) >= patience) {
          if (kind === "slow" || !(await this.#wasStopped(server))) await this.#begin(server, kind, since);
          open.add(key);
        }
      }
    }
    return PASS;
  }

  /** Whether staff stopped it, and it has not been up since. */
  async #wasStopped({ id }: GameServer): Promise<boolean> {
    const { db } = this.parts;
    const [last] = await db
      .select()
      .from(operations)
      .where(eq(operations.server, id))
      .orderBy(desc(operations.id))
      .limit(1);
    if (last?.kind !== "stop" || last.status !== "succeeded" || !last.finishedAt) return false;
    const seenAt = await lastSampledAt(db, id);
    return !seenAt || seenAt <= last.finishedAt;
  }

  async #begin(server: GameServer, kind: Kind, since: Date): Promise<void> {
    const { db, staffLog, clock } = this.parts;
    const { name, rcon, game, config } = server;
    const length = formatDuration(-msUntil(clock, since));
    const alert =
      kind === "down"
        ? { title: `${name} is down`, text: `It has not answered for ${length}. ${rcon.fault}` }
        : {
            title: `${name} is running slowly`,
            text: `Its frame rate has been below ${config.alerts.lowFrameRate} for ${length}, and is now ${game.lastInfo?.frameRate?.toFixed(0)}. /status chart:all shows what else has changed.`,
          };
    await db.transaction(async (tx) => {
      const fresh = await tx
        .insert(openAlerts)
        .values({ server: server.id, kind, since })
        .onConflictDoNothing()
        .returning();
      if (fresh.length === 0) return;
      await staffLog.alert(tx, { server, ...alert });
      if (kind === "down") await this.#tellMembers(tx, server, "offline");
    });
  }

  async #end(server: GameServer, kind: Kind): Promise<void> {
    const { db, outbox, clock } = this.parts;
    await db.transaction(async (tx) => {
      const [ended] = await tx
        .delete(openAlerts)
        .where(and(eq(openAlerts.server, server.id), eq(openAlerts.kind, kind)))
        .returning();
      if (!ended) return;
      const title = `${inline(server.name)} is ${kind === "down" ? "back up" : "running well again"}`;
      const description = `It was ${kind} for ${formatDuration(-msUntil(clock, ended.since))}.`;
      await outbox.post(tx, server.channels.staffLog, {
        embeds: [{ title, description, color: COLORS.good }],
      });
      if (kind === "down") await this.#tellMembers(tx, server, "online");
    });
  }

  #tellMembers(tx: Db, { name, language, config }: GameServer, state: "online" | "offline"): Promise<void> {
    const { outbox, messages } = this.parts;
    const text = messages.render(
      state === "online" ? "statusBackUp" : "statusDown",
      { server: inline(name) },
      { language },
    );
    const { mark, color } = STATES[state];
    return outbox.post(tx, config.alerts.channel, { embeds: [{ description: `${mark} ${text}`, color }] });
  }
}
