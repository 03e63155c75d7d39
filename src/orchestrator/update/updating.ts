import { isRefusal, Refusal } from "../../core/refusal.ts";
import { listSome, plural } from "../../formats/text.ts";
import { FRAMEWORK_NAMES } from "../../games/rust/framework.ts";
import { saveProtocolOf } from "../../games/rust/save-files.ts";
import type { Survey } from "../../games/rust/survey.ts";
import { confined } from "../../hosts/files.ts";
import { compareVersions, type Release } from "../../sources/frameworks.ts";
import type { Latest } from "../../sources/latest.ts";
import { installedBuild } from "../../sources/steamcmd.ts";
import type { Comparison } from "../changeover/change.ts";
import { CANCEL_OPERATION, Changeover, type ChangeoverInput } from "../changeover/changeover.ts";
import { requireSpace } from "../changeover/site.ts";
import type { Run, Step, Workflow } from "../operation.ts";
import type { Riders } from "../riders.ts";
import type { WipeSpec } from "../wipe/spec.ts";
import { WIPE_NOTICES, type WipeDeps, Wiping, wipeFault } from "../wipe/wiping.ts";
import { Staging } from "./staging.ts";

export interface UpdateInput extends ChangeoverInput {
  /** The Steam build to install. Undefined leaves the game as it is. */
  readonly build?: string | undefined;
  readonly release?: Release | undefined;
  /** Staff chose not to wait for a release that fits the build. */
  readonly override: boolean;
  /** Whether players are warned of a fresh world, even if there is no `wipe` because that is only likely. */
  readonly monthly: boolean;
  readonly wipe?: WipeSpec | undefined;
}

export interface UpdateDeps extends WipeDeps {
  readonly latest: Latest;
  readonly riders: Riders;
}

const UPDATE_NOTICES = {
  announced: "updateAnnounced",
  tick: "updateTick",
  cancelled: "updateCancelled",
  kick: "updateKick",
  reason: "",
} as const;

export function describeUpdate({ build, release }: Pick<UpdateInput, "build" | "release">): string {
  const parts = [
    build && `build ${build}`,
    release && `${FRAMEWORK_NAMES[release.framework]} ${release.version}`,
  ];
  return parts.filter(Boolean).join(" with ");
}

/** Why the framework that came up is not the one that was installed. Carbon may have updated itself further. */
export function frameworkFault(
  { release, override }: UpdateInput,
  before: Survey | undefined,
  after: Survey,
): string | undefined {
  const wanted = release?.framework ?? before?.framework ?? "vanilla";
  if (wanted !== "vanilla" && after.framework !== wanted)
    return `The game came up without ${FRAMEWORK_NAMES[wanted]}.`;
  if (!release) return undefined;
  const title = `${FRAMEWORK_NAMES[release.framework]} ${release.version}`;
  if (after.version && compareVersions(after.version, release.version) < 0)
    return `The game came up with version ${after.version} instead of ${title}.`;
  if (!override && release.protocol && after.protocol && release.protocol !== after.protocol)
    return `${title} is for protocol ${release.protocol}, and the game came up with ${after.protocol}.`;
  return undefined;
}

/** Without Oxide's word, a hotfix on wipe day looks like the monthly build until it has booted. */
function prematureFault({ occurrences }: WipeSpec, { before, after }: Comparison): string | undefined {
  const kept = before?.protocol && saveProtocolOf(before.protocol) === saveProtocolOf(after.protocol);
  return occurrences.length > 0 && kept
    ? "This build keeps the save protocol, so it is not the monthly one, and the wipe waits."
    : undefined;
}

/** Returns the build that was staged, and the files that it drops. */
async function stageGame(
  run: Run<UpdateInput>,
  { site, space }: Changeover,
  wanted: string,
  step: Step,
  latest: Latest,
): Promise<{ build: string; dropped: string[] }> {
  const steamCmd = latest.steamCmdOn(site.toolbox, site.config.steamcmd);
  if (!(await site.toolbox.filesIn(steamCmd.staging).stat(".")))
    await requireSpace(
      site,
      steamCmd.staging,
      (await installedBuild(site.files))?.bytes ?? 0,
      "The staging copy",
    );
  return steamCmd.withBuild({ id: wanted }, step, async ({ id }) => {
    if (id !== wanted && run.input.release && !run.input.override)
      throw new Refusal(
        "conflict",
        `Steam has moved on to build ${id}, which this framework release was not made for.`,
      );
    const { placed, dropped } = await new Staging(site, space).placeGame(steamCmd.staging, step.signal);
    await step.note(`Build ${id} changes ${plural(placed + dropped.length, "file")}.`);
    return { build: id, dropped };
  });
}

/** Returns a sentence for each rider that had something to say. */
async function stageRiders({ site, space }: Changeover, riders: Riders, { signal }: Step): Promise<string[]> {
  const sentences: string[] = [];
  for (const rider of riders.all) {
    const files = await rider.collect(site.server, signal).catch((error: unknown) => {
      if (!isRefusal(error)) throw error;
      sentences.push(`${rider.name} were left as they are: ${error.message}`);
      return [];
    });
    for (const { path, data } of files) await site.files.write(`${space.incoming}/${confined(path)}`, data);
    if (files.length > 0)
      sentences.push(
        `${rider.name}: ${listSome(
          files.map(({ label }) => label),
          30,
        )}.`,
      );
  }
  return sentences;
}

export function updateWorkflow(deps: UpdateDeps): Workflow<UpdateInput> {
  return {
    kind: "update",
    title: "Update",
    cancelAction: CANCEL_OPERATION,
    async run(run) {
      const { server, input } = run;
      const { release, wipe, build: wanted } = input;
      const changeover = new Changeover(run, deps);
      const { site, space } = changeover;
      const staging = new Staging(site, space);
      const wiping = wipe && new Wiping(run, wipe, changeover, deps);
      // A host that cannot stage installs the update itself, when it starts the game.
      const stages = !server.host?.limits.staging;
      let game: { build: string | undefined; dropped: string[] } = { build: wanted, dropped: [] };
      let rode: string[] = [];

      const changed = await changeover.perform(async (before) => {
        if (release && stages) {
          await run.step("framework", `Download ${describeUpdate({ release })}`, async ({ signal, note }) => {
            await staging.unpack(release, deps.latest.releases, signal);
            await note(`It changes ${plural(await staging.placeFramework(signal), "file")}.`);
          });
        }
        if (wanted && stages)
          game = await run.step("game", "Download the game", (step) =>
            stageGame(run, changeover, wanted, step, deps.latest),
          );
        rode = await run.step("riders", "Collect what rides along", (step) =>
          stageRiders(changeover, deps.riders, step),
        );
        await wiping?.prepare(before);
        return {
          notices: input.monthly ? WIPE_NOTICES : UPDATE_NOTICES,
          backupLabel: `Before the update to ${describeUpdate(input)}`,
          announce: async (at) =>
            input.monthly ? deps.worlds.coming(server, run.id, wipe ?? { kind: "map" }, at) : undefined,
          outgoing: async () => [...game.dropped, ...((await wiping?.outgoing()) ?? [])],
          async fault(comparison) {
            const found = game.build && (await installedBuild(site.files))?.id;
            if (game.build && !(Number(found) >= Number(game.build)))
              return `The server's manifest does not name build ${game.build}.`;
            return (
              frameworkFault(input, before, comparison.after) ??
              (wipe && (prematureFault(wipe, comparison) ?? wipeFault(wipe, comparison)))
            );
          },
        };
      });
      const wiped = wiping
        ? await wiping.record(changed, game.dropped)
        : await run.step("record", "Check that the world is the same", () =>
            deps.worlds.unchanged(server, changed.after, changed.before),
          );
      const installed = describeUpdate({ build: game.build, release });
      return [`Installed ${installed}.`, ...rode, wiped, changed.report].filter(Boolean).join(" ");
    },
  };
}
