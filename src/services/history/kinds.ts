import type { Identity } from "../../core/actor.ts";
import { type Clock, SECOND, waitFor } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Operation } from "../../orchestrator/operation.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import type { WipeSpec } from "../../orchestrator/wipe/spec.ts";

/** The wipe that an operation carries out, by itself or with an update. */
export function wipeIn({ kind, input }: Operation): WipeSpec | undefined {
  return kind === "wipe" || kind === "update" ? (input as { readonly wipe?: WipeSpec }).wipe : undefined;
}

/** Whether players are being warned of a fresh world, which an update may bring with no wipe of its own. */
export function warnsOfWipe({ kind, input }: Operation): boolean {
  return kind === "wipe" || (kind === "update" && (input as { readonly monthly: boolean }).monthly);
}

export async function cancelCountdown(
  { operations, clock }: { readonly operations: Operations; readonly clock: Clock },
  { id, status }: Operation,
  by: Identity,
): Promise<void> {
  if (status !== "running") throw new Refusal("conflict", `Operation ${id} has ended already.`);
  if (!(await operations.cancel(id, by)))
    throw new Refusal("conflict", "It is too late: the countdown has ended.");
  // Whoever cancels often begins another at once, and should find the server free.
  await waitFor(clock, async () => (await operations.get(id))?.status !== "running", {
    timeoutMs: 2 * SECOND,
    everyMs: 20,
  });
}
