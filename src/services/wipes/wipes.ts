import { desc, eq } from "drizzle-orm";
import { DateTime } from "luxon";
import type { WipeKind } from "../../config/maintenance/wipes.ts";
import type { Actor, Identity } from "../../core/actor.ts";
import { HOUR } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { wipes } from "../../db/schema/wipes.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatDuration } from "../../formats/duration.ts";
import { siteOf } from "../../orchestrator/changeover/site.ts";
import type { Operation, Workflow } from "../../orchestrator/operation.ts";
import {
  describeCleared,
  describeWishes,
  type WipeSpec,
  type WipeWishes,
} from "../../orchestrator/wipe/spec.ts";
import { type Targets, targetsOf } from "../../orchestrator/wipe/targets.ts";
import { type UndoInput, undoableFiles, undoWorkflow } from "../../orchestrator/wipe/undo.ts";
import { type WipeDeps, type WipeInput, wipeWorkflow } from "../../orchestrator/wipe/wiping.ts";
import { instantOfMoment, type Moment } from "../../schedules/moment.ts";
import type { Access } from "../access/access.ts";
import { momentFor, timingOf } from "../maintenance/timing.ts";
import type { Begun } from "../servers/power-switch.ts";
import type { Approvals } from "./approvals.ts";
import { markWipes, type WipeCalendar } from "./calendar.ts";
import { MERGE_WITHIN, type PlannedWipe } from "./calendar-rules.ts";
import type { Inspection, WipePlanner } from "./planner.ts";

export interface WipeRequest extends WipeWishes {
  readonly server?: string | undefined;
  readonly in?: string | undefined;
}

export interface WipePlan {
  readonly server: GameServer;
  readonly moment: Moment;
  readonly wipe: WipeSpec;
  readonly inspection: Inspection;
  /** How often the server had been wiped. An answer that comes after one more must not wipe it again. */
  readonly wipesBefore: number;
  /** The calendar's next wipe, if this one takes its place. */
  readonly replaces: PlannedWipe | undefined;
  /** Or if it is near, and still takes place. */
  readonly follows: PlannedWipe | undefined;
}

/** A wipe after a countdown, or a date for the calendar. */
export type WipeOrder = { readonly server: string } & (
  | Pick<WipePlan, "moment" | "wipe" | "wipesBefore">
  | { readonly date: number; readonly kind: WipeKind }
);

export interface Ordered {
  readonly server: GameServer;
  readonly order: WipeOrder;
  readonly operation?: Operation | undefined;
  readonly awaitsApproval?: true;
}

export interface UndoPlan {
  readonly server: string;
  readonly wipeId: number;
  readonly moment: Moment;
}

export interface UndoPreview {
  readonly plan: UndoPlan;
  readonly server: GameServer;
  readonly wipe: typeof wipes.$inferSelect;
  readonly back: Targets["going"];
  readonly going: Targets["going"];
}

interface WipesDeps extends WipeDeps {
  readonly access: Access;
  readonly planner: WipePlanner;
  readonly approvals: Approvals<WipeOrder>;
  readonly wipeCalendar: WipeCalendar;
}

function summaryOf(server: GameServer, order: WipeOrder): string {
  const clock = (at: number): string =>
    DateTime.fromMillis(at, { zone: server.timezone }).toFormat("yyyy-MM-dd HH:mm z");
  if ("date" in order) return `A ${order.kind} wipe at ${clock(order.date)}.`;
  const when =
    "at" in order.moment ? `At ${clock(order.moment.at)}` : `After ${formatDuration(order.moment.inMs)}`;
  return [`${when} it clears ${describeCleared(order.wipe)}.`, ...describeWishes(order.wipe.settings)].join(
    "\n",
  );
}

/** Wipes that staff ask for, and their undoing. */
export class Wipes {
  readonly workflow: Workflow<WipeInput>;
  readonly #undo: Workflow<UndoInput>;

  constructor(private readonly deps: WipesDeps) {
    this.workflow = deps.operations.define(wipeWorkflow(deps));
    this.#undo = deps.operations.define(undoWorkflow(deps));
  }

  /** Changes nothing. To `look` is open to more staff, and takes the kind of the next wipe in the calendar. */
  async plan(
    actor: Actor,
    { server: typed, in: delay, ...wishes }: WipeRequest,
    purpose: "look" | "begin",
  ): Promise<WipePlan> {
    const { access, planner, operations, clock, wipeCalendar, db } = this.deps;
    const server = await access.pick(actor, purpose === "look" ? "wipe.view" : "wipe.start", typed);
    if (purpose === "begin") await operations.requireIdle(server);
    const moment = momentFor(server, delay, clock.now());
    const wipesBefore = await db.$count(wipes, eq(wipes.server, server.id));
    const next = await wipeCalendar.next(server);
    const gap = next
      ? next.at.getTime() - instantOfMoment(moment, clock.now()).getTime()
      : Number.POSITIVE_INFINITY;
    // Staff who step in for a planned wipe that is failing or imminent do not want it again afterwards.
    const replaces = gap <= HOUR && !next?.forced && wishes.world !== false ? next : undefined;
    const follows = !replaces && gap < MERGE_WITHIN ? next : undefined;
    const wipe = await planner.specFor(server, wishes, purpose === "look" ? next : replaces);
    return {
      server,
      moment,
      wipe,
      wipesBefore,
      replaces,
      follows,
      inspection: await planner.inspect(server, wipe),
    };
  }

  async order(actor: Actor, order: WipeOrder): Promise<Ordered> {
    const { access, approvals, db } = this.deps;
    const permission = "date" in order ? "wipe.schedule" : "wipe.start";
    const server = await access.pick(actor, permission, order.server);
    const detail = summaryOf(server, order);
    return access.perform(actor, { permission, server, detail }, () =>
      db.transaction(async (tx) => {
        if (!server.config.wipes.approval) return this.#carryOut(tx, server, actor, order);
        await approvals.ask(tx, server, actor, order, detail);
        return { server, order, awaitsApproval: true };
      }),
    );
  }

  async approve(actor: Actor, typed: string | undefined, id?: number): Promise<Ordered> {
    const { access, approvals, db } = this.deps;
    const server = await access.pick(actor, "wipe.approve", typed);
    return access.perform(actor, { permission: "wipe.approve", server }, () =>
      db.transaction(async (tx) => {
        const { requester, request } = await approvals.take(tx, server, actor, id);
        return this.#carryOut(tx, server, requester, request, `Approved by ${actor.name}`);
      }),
    );
  }

  async planUndo(actor: Actor, request: Pick<WipeRequest, "server" | "in">): Promise<UndoPreview> {
    const { access, operations, clock } = this.deps;
    const server = await access.pick(actor, "wipe.undo", request.server);
    await operations.requireIdle(server);
    const site = siteOf(server);
    const wipe = await this.#lastWipe(server);
    const back = await undoableFiles(site, wipe.record, server.game.lastInfo?.protocol);
    const plan = { server: server.id, wipeId: wipe.id, moment: momentFor(server, request.in, clock.now()) };
    return { plan, server, wipe, back, going: (await targetsOf(site, wipe.record.spec)).going };
  }

  async undo(actor: Actor, { server: id, wipeId, moment }: UndoPlan): Promise<Begun> {
    const { access, operations, clock, db } = this.deps;
    const server = await access.pick(actor, "wipe.undo", id);
    return access.perform(actor, { permission: "wipe.undo", server }, async () => {
      const { id: latest, record } = await this.#lastWipe(server);
      if (latest !== wipeId)
        throw new Refusal("conflict", `${server.name} has been wiped again since. Run the command again.`);
      const { dueAt, warningMs } = timingOf(server, moment, clock.now());
      const order = { server, initiator: actor, dueAt, input: { warningMs, wipeId, record } };
      return { server, operation: await db.transaction((tx) => operations.begin(tx, this.#undo, order)) };
    });
  }

  async #lastWipe(server: GameServer): Promise<UndoPreview["wipe"]> {
    const [wipe] = await this.deps.db
      .select()
      .from(wipes)
      .where(eq(wipes.server, server.id))
      .orderBy(desc(wipes.id))
      .limit(1);
    if (!wipe) throw new Refusal("not_found", `Garrison has not wiped ${server.name}. See /backup list.`);
    if (wipe.undoneAt)
      throw new Refusal("conflict", "The last wipe has been undone already. See /backup list.");
    return wipe;
  }

  async #carryOut(
    tx: Db,
    server: GameServer,
    initiator: Identity,
    order: WipeOrder,
    reason?: string,
  ): Promise<Ordered> {
    const { operations, clock } = this.deps;
    if ("date" in order) {
      const at = new Date(order.date);
      if (at <= clock.now()) throw new Refusal("invalid_input", "That time has passed.");
      await markWipes(tx, server, [{ at, kind: order.kind, rule: "" }], "planned");
      return { server, order };
    }
    if ((await tx.$count(wipes, eq(wipes.server, server.id))) > order.wipesBefore)
      throw new Refusal(
        "conflict",
        `${server.name} has been wiped since the preview. To wipe it again, run the command again.`,
      );
    const { dueAt, warningMs } = timingOf(server, order.moment, clock.now());
    const input = { warningMs, wipe: order.wipe };
    return {
      server,
      order,
      operation: await operations.begin(tx, this.workflow, { server, initiator, reason, dueAt, input }),
    };
  }
}
