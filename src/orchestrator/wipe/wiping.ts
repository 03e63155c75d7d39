import { listSome, plural } from "../../formats/text.ts";
import { isSave, saveProtocolOf } from "../../games/rust/save-files.ts";
import type { Survey } from "../../games/rust/survey.ts";
import { CONVARS, describeMap, editsFor } from "../../games/rust/world-settings.ts";
import { nameFor } from "../backup/store.ts";
import type { Change, Changed, Comparison } from "../changeover/change.ts";
import {
  CANCEL_OPERATION,
  Changeover,
  type ChangeoverDeps,
  type ChangeoverInput,
} from "../changeover/changeover.ts";
import { pathsOf } from "../changeover/site.ts";
import type { Run, Workflow } from "../operation.ts";
import { planSettings, type SettingsEdits, stageSettings } from "./settings.ts";
import { describeCleared, type WipeSpec } from "./spec.ts";
import { targetsOf } from "./targets.ts";
import type { Worlds } from "./worlds.ts";

export interface WipeDeps extends ChangeoverDeps {
  readonly worlds: Worlds;
}

export interface WipeInput extends ChangeoverInput {
  readonly wipe: WipeSpec;
}

export const WIPE_NOTICES: Change["notices"] = {
  announced: "wipeAnnounced",
  tick: "wipeTick",
  cancelled: "wipeCancelled",
  kick: "wipeKick",
  reason: "",
};

const MAP_CONVARS: readonly string[] = [CONVARS.seed, CONVARS.size, CONVARS.level, CONVARS.mapUrl];

/** Why the server that came up is not the wipe that was asked for. */
export function wipeFault({ settings, clears }: WipeSpec, { before, after }: Comparison): string | undefined {
  const edits = editsFor(settings);
  const wrong = MAP_CONVARS.find(
    (name) => name in edits && (edits[name] ?? "") !== (after.convars[name] ?? ""),
  );
  if (wrong)
    return `The game came up with ${wrong} "${after.convars[wrong]}" instead of "${edits[wrong] ?? ""}". Its launch line must be setting it: take it out there.`;
  if (clears.world && after.createdAt !== undefined && after.createdAt === before?.createdAt)
    return "The game came up with the same world as before. Check that host.identity is its server.identity.";
  return undefined;
}

/** A wipe's share of a changeover, by itself or within an update. */
export class Wiping {
  #edits: SettingsEdits = {};
  #reverse: SettingsEdits = {};
  #warnings: readonly string[] = [];

  constructor(
    private readonly run: Run<ChangeoverInput>,
    private readonly spec: WipeSpec,
    private readonly changeover: Changeover,
    private readonly deps: WipeDeps,
  ) {}

  /** Fails before any player is disturbed if the settings could not take effect. */
  async prepare(before: Survey | undefined): Promise<void> {
    const { run, spec, deps } = this;
    const { site, space } = this.changeover;
    const planned = await run.step("plan-wipe", "Plan the wipe", async ({ note }) => {
      const edits = await planSettings(site, spec.settings, before, deps.clock.now());
      const { going, warnings } = await targetsOf(site, spec);
      await note([`${plural(going.length, "file")} will go.`, ...warnings].join(" "));
      return { edits, warnings, reverse: await stageSettings(site, space, edits) };
    });
    [this.#edits, this.#reverse, this.#warnings] = [planned.edits, planned.reverse, planned.warnings];
  }

  announce(at: Date): Promise<void> {
    return this.deps.worlds.coming(this.run.server, this.run.id, this.spec, at);
  }

  /** Both are read afresh: the exit has saved once more, and the owner may have edited the file since. */
  async outgoing(): Promise<string[]> {
    const { site, space } = this.changeover;
    await stageSettings(site, space, this.#edits);
    return pathsOf((await targetsOf(site, this.spec)).going);
  }

  /** Returns the sentences of the report. `others` are paths that went for another reason than the wipe. */
  async record({ before, after, moves }: Changed, others: readonly string[] = []): Promise<string> {
    const { run, spec, deps } = this;
    const cleared = pathsOf(moves.filter((move) => !move.in && !others.includes(move.path)));
    const newestSave = cleared
      .filter(isSave)
      .map((path) => /\.(\d+)\.sav$/.exec(path)?.[1])
      .sort()
      .findLast(Boolean);
    const record = {
      ...{ spec, cleared, reverse: this.#reverse, workspace: nameFor(run) },
      saveProtocol: saveProtocolOf(before?.protocol) ?? newestSave,
      createdAt: before?.createdAt,
    };
    await run.step("record", "Record and announce the wipe", () =>
      deps.worlds.wiped(run.server, run.id, record, { before, after }),
    );
    const edits = editsFor(spec.settings);
    const ignored = [CONVARS.hostname, CONVARS.description].filter(
      (name) => edits[name] && edits[name] !== after.convars[name],
    );
    return [
      `Cleared ${describeCleared(spec)}: ${plural(cleared.length, "file")} set aside.`,
      `The map is ${describeMap(after.convars)}.`,
      ...this.#warnings,
      ...(ignored.length > 0 ? [`The game has another ${listSome(ignored)} than was written.`] : []),
    ].join(" ");
  }
}

export function wipeWorkflow(deps: WipeDeps): Workflow<WipeInput> {
  return {
    kind: "wipe",
    title: "Wipe",
    cancelAction: CANCEL_OPERATION,
    async run(run) {
      const changeover = new Changeover(run, deps);
      const wiping = new Wiping(run, run.input.wipe, changeover, deps);
      const changed = await changeover.perform(async (before) => {
        await wiping.prepare(before);
        return {
          notices: WIPE_NOTICES,
          backupLabel: "Before the wipe",
          announce: (at) => wiping.announce(at),
          outgoing: () => wiping.outgoing(),
          fault: async (comparison) => wipeFault(run.input.wipe, comparison),
        };
      });
      return `${await wiping.record(changed)} ${changed.report}`;
    },
  };
}
