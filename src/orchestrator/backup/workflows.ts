import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { formatBytes } from "../../formats/size.ts";
import { listSome, plural } from "../../formats/text.ts";
import { saveProtocolOf } from "../../games/rust/save-files.ts";
import type { Survey } from "../../games/rust/survey.ts";
import { CONVARS, describeMap } from "../../games/rust/world-settings.ts";
import { surveyIfUp } from "../changeover/change.ts";
import {
  CANCEL_OPERATION,
  Changeover,
  type ChangeoverDeps,
  type ChangeoverInput,
} from "../changeover/changeover.ts";
import { siteOf } from "../changeover/site.ts";
import type { Workflow } from "../operation.ts";
import { Power } from "../power.ts";
import { planSettings, serverCfgOf, stageSettings } from "../wipe/settings.ts";
import type { Worlds } from "../wipe/worlds.ts";
import { backUpOnPanel } from "./on-panel.ts";
import { type BackupPart, Restoring } from "./restoring.ts";
import { Snapshot } from "./snapshot.ts";
import { type Backup, BackupStore, nameFor, worldIn } from "./store.ts";

export interface BackupInput {
  readonly cause: "command" | "daily";
}

export interface RestoreInput extends ChangeoverInput {
  readonly backup: string;
  readonly part: BackupPart;
}

export function backupWorkflow({ clock }: { readonly clock: Clock }): Workflow<BackupInput> {
  return {
    kind: "backup",
    title: "Backup",
    async run(run) {
      const { server, input, reason } = run;
      const snapshot = new Snapshot(siteOf(server), nameFor(run));
      await run.step("save", "Save the world", (step) => new Power(server, clock).save(step, true));
      const backup = await run.step("copy", "Copy and checksum", async ({ signal }) => {
        const { paths, inconsistent } = await snapshot.reread(await snapshot.copy(signal), signal);
        const label = reason ?? (input.cause === "daily" ? "Daily" : `By ${run.initiator.name}`);
        const about = {
          at: clock.now().toISOString(),
          protocol: server.game.lastInfo?.protocol,
          world: worldIn(await surveyIfUp(server)),
        };
        return snapshot.seal(paths, { ...about, cause: input.cause, label, inconsistent }, { signal });
      });
      const torn =
        backup.inconsistent.length > 0
          ? ` The game kept changing these, so their copies may be inconsistent: ${listSome(backup.inconsistent, 12)}.`
          : "";
      return `The backup ${backup.id} holds ${plural(backup.files, "file")}, ${formatBytes(backup.bytes)}.${torn}${await backUpOnPanel(run)}`;
    },
  };
}

/** The game would ignore a save of another protocol, and start a fresh world. */
export function requireLoadable(backup: Backup, part: BackupPart, protocol: string | undefined): void {
  const [then, now] = [backup.protocol, protocol].map(saveProtocolOf);
  if (part === "plugins" || !then || !now || then === now) return;
  throw new Refusal(
    "conflict",
    `That world has save protocol ${then}, and the game now has ${now}, so it cannot be loaded. Its plugins can be restored with part:plugins.`,
  );
}

/** The backup holds server.cfg, but LinuxGSM and a panel name the map elsewhere, and the game would make a new world. */
async function stageMap(
  { site, space }: Changeover,
  { convars }: NonNullable<Backup["world"]>,
  running: Survey | undefined,
  now: Date,
): Promise<void> {
  if (running && describeMap(running.convars) === describeMap(convars)) return;
  const [mapUrl, level] = [convars[CONVARS.mapUrl], convars[CONVARS.level]];
  const [seed, size] = [CONVARS.seed, CONVARS.size].map((name) => Number(convars[name]) || undefined);
  const edits = await planSettings(site, mapUrl ? { mapUrl } : { seed, size, level }, running, now);
  const elsewhere = Object.entries(edits).filter(([path]) => path !== serverCfgOf(site));
  await stageSettings(site, space, Object.fromEntries(elsewhere));
}

export function restoreWorkflow(deps: ChangeoverDeps & { readonly worlds: Worlds }): Workflow<RestoreInput> {
  return {
    kind: "restore",
    title: "Restore",
    cancelAction: CANCEL_OPERATION,
    async run(run) {
      const { backup: id, part } = run.input;
      const changeover = new Changeover(run, deps);
      const { site, space } = changeover;
      const restoring = new Restoring(site, id, part);
      const { report, after } = await changeover.perform(async (before) => {
        const world = await run.step(
          "stage",
          "Copy the backup beside the live files",
          async ({ signal, note }) => {
            const backup = await new BackupStore(site).find(id);
            if (!backup) throw new Refusal("not_found", `The backup ${id} is no longer there.`);
            requireLoadable(backup, part, before?.protocol);
            await note(`${plural(await restoring.stage(space, signal), "file")} passed the checksum.`);
            if (part === "plugins" || !backup.world) return undefined;
            await stageMap(changeover, backup.world, before, deps.clock.now());
            return backup.world;
          },
        );
        return {
          notices: {
            announced: "restoreAnnounced",
            tick: "restartTick",
            cancelled: "restoreCancelled",
            kick: "restartKick",
            reason: "",
          },
          backupLabel: `Before the restore of ${id}`,
          spared: [id],
          outgoing: () => restoring.extra(),
          fault: async ({ after }) =>
            world?.createdAt === undefined || after.createdAt === world.createdAt
              ? undefined
              : `The game did not load the backup's world, whose map is ${describeMap(world.convars)}. It came up with ${describeMap(after.convars)}.`,
        };
      });
      await run.step("record", "Record it", () => deps.worlds.accept(run.server, after));
      return `The backup ${id} is restored. ${report}`;
    },
  };
}
