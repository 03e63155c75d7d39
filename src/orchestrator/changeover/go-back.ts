import { isRefusal, Refusal } from "../../core/refusal.ts";
import { Restoring } from "../backup/restoring.ts";
import { nameFor } from "../backup/store.ts";
import type { Run } from "../operation.ts";
import type { Operations } from "../operations.ts";
import type { Power } from "../power.ts";
import { pathsOf, type Site, type Workspace, workspaceOf } from "./site.ts";
import { type Move, planMoves, swapBack, swapIn } from "./swap.ts";

interface Failure {
  readonly run: Run<unknown>;
  readonly site: Site;
  readonly space: Workspace;
  readonly power: Power;
  /** Empty if no file has moved. */
  readonly moves: readonly Move[];
  /** The backup from the moment of the exit, if it was finished. */
  readonly backup: string | undefined;
  readonly cause: string;
}

/** The failed boot may have made a world, or let plugins rewrite their data. That is set aside too. */
async function undoBoot({ run, site, power }: Failure, backup: string): Promise<void> {
  const space = workspaceOf(`${nameFor(run)}/failed-boot`);
  const restoring = new Restoring(site, backup, "all");
  const moves = await run.step("back-compare", "Find what the failed boot changed", async ({ signal }) => {
    const { back, extra } = await restoring.difference(signal);
    await restoring.stage(space, signal, back);
    return planMoves(site, pathsOf(back), extra);
  });
  await run.step("back-restore", "Restore that from the backup", async (step) => {
    if (step.resumed) await power.saveAndStop(step);
    await swapIn(site.files, space, moves, step.resumed);
  });
}

/** Puts the old files back and starts the old server. It always ends in a refusal, which says how that went. */
export async function goBack(
  failure: Failure,
  { operations }: { readonly operations: Operations },
): Promise<never> {
  const { run, site, space, power, moves, backup, cause } = failure;
  let caveat = "";
  try {
    if (moves.length > 0) {
      await run.step("back-stop", "Stop the game again", (step) => power.stop(step));
      await run.step("back-swap", "Put the old files back", async (step) => {
        if (step.resumed) await power.saveAndStop(step);
        await swapBack(site.files, space, moves);
        await operations.markRestored(run.id);
      });
    }
    // With the old files in place, a server that is up is worth more than this last part.
    if (moves.length > 0 && backup) {
      await undoBoot(failure, backup).catch((error: unknown) => {
        if (!isRefusal(error)) throw error;
        caveat = ` What the failed boot wrote is still there: ${error.message}`;
      });
    }
    await run.step("back-start", "Start the game as it was", async (step) => {
      await power.start(step);
      await power.awaitReady(step);
    });
  } catch (error) {
    if (!isRefusal(error)) throw error;
    const where = `The old files are in the server's folder or in ${space.aside}${backup ? `, and in the backup ${backup}` : ""}.`;
    throw new Refusal("unknown_outcome", `${cause} Going back failed too: ${error.message} ${where}`);
  }
  const outcome = moves.length > 0 ? "The old files were put back" : "No file was changed";
  const limit = run.server.host?.limits.goingBack;
  const state = limit ? `is up again. ${limit}` : "is up as it was.";
  throw new Refusal("host_failed", `${cause} ${outcome}, and ${run.server.name} ${state}${caveat}`);
}
