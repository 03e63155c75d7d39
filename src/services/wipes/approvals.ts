import { and, eq, gt } from "drizzle-orm";
import { type Actor, type Identity, identityOf } from "../../core/actor.ts";
import { type Clock, HOUR, later } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { wipeApprovals } from "../../db/schema/wipes.ts";
import { inline, literal, who } from "../../discord/markdown.ts";
import { button, COLORS, row } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Outbox } from "../../outbox/outbox.ts";

export const APPROVE_WIPE = "wipe.approve";

const LIFE = HOUR;

/** Wipes that wait for a second staff member. */
export class Approvals<Request> {
  constructor(private readonly deps: { readonly outbox: Outbox; readonly clock: Clock }) {}

  /** Takes the place of any that was waiting. */
  async ask(tx: Db, server: GameServer, requester: Actor, request: Request, summary: string): Promise<void> {
    const { outbox, clock } = this.deps;
    await this.withdraw(tx, server);
    const values = {
      server: server.id,
      requester: identityOf(requester),
      request,
      expiresAt: later(clock.now(), LIFE),
    };
    const { id } = onlyRow(await tx.insert(wipeApprovals).values(values).returning());
    const embed = {
      title: `A wipe of ${inline(server.name)} needs approval`,
      description: `Asked for by ${who(requester)}. ${literal(summary)}\nAnother staff member can approve it within an hour.`,
      color: COLORS.warning,
    };
    const components = [row(button(APPROVE_WIPE, `${id}:${server.id}`, "Approve", "danger"))];
    await outbox.post(tx, server.channels.staffLog, { embeds: [embed], components });
  }

  async isWaiting(tx: Db, server: GameServer): Promise<boolean> {
    const live = gt(wipeApprovals.expiresAt, this.deps.clock.now());
    return (await tx.$count(wipeApprovals, and(eq(wipeApprovals.server, server.id), live))) > 0;
  }

  async withdraw(tx: Db, server: GameServer): Promise<void> {
    await tx.delete(wipeApprovals).where(eq(wipeApprovals.server, server.id));
  }

  /** With an `id`, only that request will do. It is used up when `tx` commits. */
  async take(
    tx: Db,
    server: GameServer,
    approver: Actor,
    id?: number,
  ): Promise<{ requester: Identity; request: Request }> {
    const [waiting] = await tx.delete(wipeApprovals).where(eq(wipeApprovals.server, server.id)).returning();
    if (!waiting || waiting.expiresAt <= this.deps.clock.now() || (id ?? waiting.id) !== waiting.id)
      throw new Refusal("expired", `No such wipe of ${server.name} waits for approval.`);
    if (waiting.requester.id === approver.id)
      throw new Refusal("forbidden", "Another staff member than you must approve it.");
    return { requester: waiting.requester, request: waiting.request as Request };
  }
}
