import { isRefusal } from "../../core/refusal.ts";
import { type Ban, isCutOff } from "../../games/game.ts";
import { type Ledger, newFailuresIn, type Outcome, type Pass } from "./ledger.ts";
import { type Mark, markOf, stepsFor } from "./plan.ts";

/** A game's commands for a sanction that it has no list of. `not_found` means that the player must join first. */
export interface Sender {
  impose(sanction: Ban): Promise<void>;
  lift(playerId: string): Promise<void>;
}

/**
 * Converges where nothing can be read back: the marks stand in for the game's list, and a change that was cut off
 * is sent again. `senderOf` is called only if there is something to send.
 */
export async function convergeUnlisted(
  ledger: Ledger,
  senderOf: () => Promise<Sender>,
  now: Date,
  playerId?: string,
): Promise<Pass> {
  const ids = playerId === undefined ? undefined : [playerId];
  const [marks, wanted] = [await ledger.marks(ids), await ledger.wanted(now, ids)];
  const listed = new Map<string, Ban>();
  for (const [id, { held, sending, reason, until }] of marks) {
    // After a change that was cut off, the game is taken to hold the opposite of what is wanted.
    const holds = sending ? !wanted.has(id) : held;
    if (holds) listed.set(id, { player: { id, name: id }, reason, until: until ?? undefined });
  }
  const { impose, lift, settle } = stepsFor({ wanted, marks, listed });
  await ledger.write(settle.map((id) => markOf(id, listed.get(id), wanted.get(id))));

  const unsettled = new Map<string, Outcome>();
  const recorded: Mark[] = [];
  let sender: Sender | undefined;
  for (const id of [...lift, ...impose.map(({ player }) => player.id)]) {
    const [want, before] = [wanted.get(id), marks.get(id) ?? markOf(id, undefined, undefined)];
    let after = markOf(id, want, want);
    sender ??= await senderOf();
    await ledger.write([{ ...before, sending: true }]);
    try {
      await (want ? sender.impose(want) : sender.lift(id));
    } catch (error) {
      if (!isRefusal(error) || isCutOff(error)) throw error;
      const waits = ledger.kind === "mute" && error.code === "not_found";
      unsettled.set(id, { state: waits ? "pending" : "failed", note: error.message });
      after = { ...before, failure: waits ? null : error.message };
    }
    await ledger.write([after]);
    recorded.push(after);
  }
  return { wanted, unsettled, newFailures: newFailuresIn(recorded, marks) };
}
