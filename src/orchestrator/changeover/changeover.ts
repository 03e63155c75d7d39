import { posix } from "node:path";
import { HOUR, later, msUntil, SECOND, waitFor } from "../../core/clock.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { formatDuration } from "../../formats/duration.ts";
import { listSome } from "../../formats/text.ts";
import { type Survey, survey } from "../../games/rust/survey.ts";
import type { TreeFile } from "../../hosts/toolbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { backUpOnPanel } from "../backup/on-panel.ts";
import { Snapshot } from "../backup/snapshot.ts";
import { nameFor, worldIn } from "../backup/store.ts";
import { Countdown, type CountdownDeps, playerText, refuseIfLate } from "../countdown.ts";
import { Ended, type Run, type Step } from "../operation.ts";
import { Power } from "../power.ts";
import { type Change, type Changed, stoppedLoading, surveyIfUp } from "./change.ts";
import { goBack } from "./go-back.ts";
import { type Site, siteOf, supervisorOf, type Workspace, workspaceOf } from "./site.ts";
import { type Move, planAhead, planMoves, swapIn } from "./swap.ts";

export interface ChangeoverDeps extends CountdownDeps {
  readonly db: Db;
  readonly staffLog: StaffLog;
}

export interface ChangeoverInput {
  /** The least warning that players get, however long the preparation took. */
  readonly warningMs: number;
}

interface Prepared {
  readonly before: Survey | undefined;
  readonly change: Change;
  /** The files of the backup, as they were when they were copied. */
  readonly copied: readonly TreeFile[];
  readonly ahead: Awaited<ReturnType<typeof planAhead>>;
  readonly downAt: number;
}

export const CANCEL_OPERATION = "operation.cancel";

/** Plugins may still be compiling when the game says that it is ready. */
const PLUGIN_PATIENCE = 5 * SECOND;
/** An operation that was held up for longer, because Garrison or the host was down, is expected by nobody. */
const HELD_UP_LIMIT = 6 * HOUR;

/**
 * The course that every update, wipe, undo and restore takes. All that is slow happens while players play. The
 * downtime is a few renames, and a server that does not come up as it should gets its old files back.
 */
export class Changeover {
  readonly site: Site;
  readonly space: Workspace;
  readonly #snapshot: Snapshot;
  readonly #power: Power;

  constructor(
    private readonly run: Run<ChangeoverInput>,
    private readonly deps: ChangeoverDeps,
  ) {
    this.site = siteOf(run.server);
    this.space = workspaceOf(nameFor(run));
    this.#snapshot = new Snapshot(this.site, nameFor(run));
    this.#power = new Power(run.server, deps.clock);
  }

  /** `prepare` has steps of its own, in which it fills the incoming folder. */
  async perform(prepare: (before: Survey | undefined) => Promise<Change>): Promise<Changed> {
    const { run, site, space, deps } = this;
    const power = this.#power;
    const { before, change, copied, ahead, downAt } = await this.#whileUp(prepare).catch(
      async (error: unknown) => {
        await run
          .step("discard", "Clear away what was prepared", async () => {
            await site.files.remove(space.root);
            await this.#snapshot.store.remove(this.#snapshot.id);
          })
          .catch(() => undefined);
        throw error;
      },
    );

    let moves: readonly Move[] = [];
    let backup: string | undefined;
    try {
      await run.step("stop", "Stop the game", (step) => power.stop(step));
      const settled = await run.step("settle", "Add the last changes to the backup", async (step) => {
        if (step.resumed) await this.#requireDown(step);
        const paths = await this.#snapshot.catchUp(copied, space);
        return { paths, moves: await planMoves(site, ahead.open, await change.outgoing()) };
      });
      const planned = [...ahead.sure, ...settled.moves];
      const swapped = await run
        .step("swap", "Swap the files", async (step) => {
          if (!(await this.#requireDown(step))) return false;
          await swapIn(site.files, space, planned, step.resumed);
          return true;
        })
        .catch((error: unknown) => {
          moves = planned;
          throw error;
        });
      if (!swapped) throw new Untouched(run.server.name);
      moves = planned;
      await run.step("start", "Start the game", (step) => power.start(step));
      backup = await this.#seal(settled.paths, change, before);
      const upAt = await run.step("ready", "Wait until players can join", (step) => this.#ready(step));
      const { after, missing } = await run.step("verify", "Verify", (step) =>
        this.#verify(step, change, before, moves),
      );
      const report = [
        `${run.server.name} is back up after ${formatDuration(upAt - downAt)}.`,
        backup ? `Its backup is ${backup}.` : "Its backup could not be finished.",
        ...(missing.length > 0 ? [`These plugins stopped loading: ${listSome(missing, 40)}.`] : []),
      ];
      return { before, after, moves, report: report.join(" ") };
    } catch (error) {
      if (!isRefusal(error) || error instanceof Untouched) throw error;
      return goBack({ run, site, space, power, moves, backup, cause: error.message }, deps);
    }
  }

  async #whileUp(prepare: (before: Survey | undefined) => Promise<Change>): Promise<Prepared> {
    const { run, deps } = this;
    const { server, input } = run;
    const { clock, operations, messages } = deps;
    const power = this.#power;
    const { before } = await run.step("survey", "Look at the server", async (step) => {
      if ((await supervisorOf(server).isRunning()) && (await power.reach(step))) await power.awaitReady(step);
      return { before: await surveyIfUp(server) };
    });
    const change = await prepare(before);
    const ahead = await run.step("list", "List the files that change", () =>
      planAhead(this.site, this.space),
    );
    const copied = await run.step("backup", "Back up", ({ signal }) => this.#snapshot.copy(signal));
    await backUpOnPanel(run);
    const dueAt = await run.step("schedule", "Set the time", async () => {
      const late = -msUntil(clock, run.dueAt);
      if (late > HELD_UP_LIMIT)
        throw new Ended(
          "missed",
          `It was held up for ${formatDuration(late)}. The server was left as it is.`,
        );
      const at = Math.max(run.dueAt.getTime(), later(clock.now(), input.warningMs).getTime());
      await operations.postpone(run.id, new Date(at));
      await change.announce?.(new Date(at));
      return at;
    });
    const due = { ...run, dueAt: new Date(dueAt) };
    await run.step("countdown", "Count down", (step) => new Countdown(due, change.notices, deps).play(step));
    await run.step("save", "Save the world", (step) => {
      refuseIfLate(due, clock);
      return power.save(step, false);
    });
    const downAt = await run.step("kick", "Kick the players", async (step) => {
      if (step.resumed) refuseIfLate(due, clock);
      await power.kickEveryone(step, playerText(messages, server, change.notices.kick));
      return clock.now().getTime();
    });
    return { before, change, copied, ahead, downAt };
  }

  /** After a crash the game may have been started with the machine, and on files that are half swapped. */
  async #requireDown(step: Step): Promise<boolean> {
    if (!(await supervisorOf(this.run.server).isRunning())) return true;
    if (step.resumed) await this.#power.saveAndStop(step);
    return step.resumed;
  }

  /** What was replaced is aside in any case, so a backup that cannot be finished does not stop the operation. */
  async #seal(
    paths: readonly string[],
    change: Change,
    before: Survey | undefined,
  ): Promise<string | undefined> {
    const snapshot = this.#snapshot;
    try {
      return await this.run.step("seal", "Finish the backup", async ({ signal, startedAt }) => {
        await snapshot.addLate(this.space, signal);
        const about = {
          at: startedAt.toISOString(),
          label: change.backupLabel,
          protocol: before?.protocol,
          world: worldIn(before),
          inconsistent: [],
        };
        return (
          await snapshot.seal(paths, { ...about, cause: "operation" }, { signal, spared: change.spared })
        ).id;
      });
    } catch (error) {
      if (!isRefusal(error)) throw error;
      return undefined;
    }
  }

  /** A game that went down with Garrison's machine has not failed. */
  async #ready(step: Step): Promise<number> {
    if (step.resumed) await this.#power.start(step);
    await this.#power.awaitReady(step, "first");
    return this.deps.clock.now().getTime();
  }

  async #verify(
    step: Step,
    change: Change,
    before: Survey | undefined,
    moves: readonly Move[],
  ): Promise<{ after: Survey; missing: string[] }> {
    const { server } = this.run;
    const { clock, db, staffLog } = this.deps;
    const removed = moves
      .filter((move) => !move.in && move.path.endsWith(".cs"))
      .map(({ path }) => posix.basename(path, ".cs"));
    const look = async (): Promise<Survey> => {
      await this.#ready(step);
      return survey(server.game);
    };
    // One lost connection is no reason to go back.
    let after = await look().catch(() => clock.sleep(SECOND, step.signal).then(look));
    const fault = await change.fault({ before, after });
    if (fault) throw new Refusal("game_refused", fault);
    const allLoaded = async (): Promise<boolean> => {
      if (stoppedLoading({ before, after }, removed).length === 0) return true;
      after = (await surveyIfUp(server)) ?? after;
      return false;
    };
    await waitFor(clock, allLoaded, { timeoutMs: PLUGIN_PATIENCE, everyMs: SECOND / 2, signal: step.signal });
    const missing = stoppedLoading({ before, after }, removed);
    if (missing.length > 0) {
      const text = `${listSome(missing, 40)}. See why with /plugins list.`;
      await staffLog.alert(db, { server, title: `Plugins stopped loading on ${server.name}`, text });
    }
    return { after, missing };
  }
}

class Untouched extends Refusal {
  constructor(name: string) {
    super(
      "conflict",
      `Something else started ${name} as soon as it had stopped, so no file was touched. Let only the host's supervisor start it.`,
    );
  }
}
