import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import type { Access } from "../access/access.ts";
import { cancelCountdown, warnsOfWipe, wipeIn } from "../history/kinds.ts";
import type { Approvals } from "./approvals.ts";
import { markWipes, type WipeCalendar } from "./calendar.ts";
import type { PlannedWipe } from "./calendar-rules.ts";
import type { WipeNotices } from "./notices.ts";
import { LISTED } from "./wipe-dates.ts";
import type { WipeOrder } from "./wipes.ts";

interface CallOffsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly access: Access;
  readonly operations: Operations;
  readonly approvals: Approvals<WipeOrder>;
  readonly notices: WipeNotices;
  readonly wipeCalendar: WipeCalendar;
}

/** A wipe is known by its time, since its number in the list may change before the answer to a preview. */
export interface WipeChoice {
  readonly server: string;
  readonly at: number;
}

export interface Chosen {
  readonly server: GameServer;
  readonly wipe: PlannedWipe;
}

function found(server: GameServer, wipe: PlannedWipe | undefined, state: "planned" | "called off"): Chosen {
  if (wipe) return { server, wipe };
  throw new Refusal("not_found", `${server.name} has no such wipe ${state}. See /wipe list.`);
}

function wipeAt(wipes: readonly PlannedWipe[], at: number): PlannedWipe | undefined {
  return wipes.find((wipe) => wipe.at.getTime() === at);
}

/** Calls wipes off, and takes that back. */
export class CallOffs {
  constructor(private readonly deps: CallOffsDeps) {}

  /** Ends a countdown, or else a request for approval. Undefined if there is neither. */
  async stop(actor: Actor, typed: string | undefined): Promise<GameServer | undefined> {
    const { access, operations, approvals, db } = this.deps;
    const server = await access.pick(actor, "wipe.cancel", typed);
    const running = await operations.runningOn(server);
    const counting = running && warnsOfWipe(running) ? running : undefined;
    if (!counting && !(await approvals.isWaiting(db, server))) return undefined;
    await access.perform(actor, { permission: "wipe.cancel", server }, async () => {
      await (counting ? cancelCountdown(this.deps, counting, actor) : approvals.withdraw(db, server));
    });
    return server;
  }

  async planCallOff(actor: Actor, typed: string | undefined, number = 1): Promise<Chosen> {
    const server = await this.deps.access.pick(actor, "wipe.cancel", typed);
    return found(server, (await this.deps.wipeCalendar.upcoming(server, number))[number - 1], "planned");
  }

  /** Also returns its number among those that are called off. */
  async callOff(actor: Actor, { server: id, at }: WipeChoice): Promise<Chosen & { readonly number: number }> {
    const { access, operations, wipeCalendar, notices, db } = this.deps;
    const server = await access.pick(actor, "wipe.cancel", id);
    const find = async (): Promise<PlannedWipe | undefined> =>
      wipeAt(await wipeCalendar.upcoming(server, LISTED), at);
    const detail = new Date(at).toISOString();
    return access.perform(actor, { permission: "wipe.cancel", server, detail }, async () => {
      const { wipe } = found(server, await find(), "planned");
      const running = await operations.runningOn(server);
      if (running && wipeIn(running)?.occurrences.some((part) => part.at === at))
        await cancelCountdown(this.deps, running, actor);
      // The end of the calendar's own countdown has called it off already.
      if (await find())
        await db.transaction(async (tx) => {
          await markWipes(tx, server, wipe.parts, "cancelled");
          if (await wipeCalendar.noticed(tx, server, wipe))
            await notices.post(tx, server, "wipeCalledOff", wipe);
        });
      const earlier = (await wipeCalendar.calledOff(server)).filter((other) => other.at < wipe.at);
      return { server, wipe, number: earlier.length + 1 };
    });
  }

  async planReinstating(actor: Actor, typed: string | undefined, number = 1): Promise<Chosen> {
    const server = await this.deps.access.pick(actor, "wipe.schedule", typed);
    return found(server, (await this.deps.wipeCalendar.calledOff(server))[number - 1], "called off");
  }

  async reinstate(actor: Actor, { server: id, at }: WipeChoice): Promise<Chosen> {
    const { access, wipeCalendar, db } = this.deps;
    const server = await access.pick(actor, "wipe.schedule", id);
    const detail = `reinstate ${new Date(at).toISOString()}`;
    return access.perform(actor, { permission: "wipe.schedule", server, detail }, async () => {
      const chosen = found(server, wipeAt(await wipeCalendar.calledOff(server), at), "called off");
      await db.transaction((tx) => markWipes(tx, server, chosen.wipe.parts, "planned"));
      return chosen;
    });
  }
}
