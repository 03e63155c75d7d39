import { Refusal } from "../../core/refusal.ts";
import { listSome, plural } from "../../formats/text.ts";
import { saveProtocolOf } from "../../games/rust/save-files.ts";
import { describeMap } from "../../games/rust/world-settings.ts";
import type { TreeFile } from "../../hosts/toolbox.ts";
import { CANCEL_OPERATION, Changeover, type ChangeoverInput } from "../changeover/changeover.ts";
import { pathsOf, requireSpace, type Site, totalSize, workspaceOf } from "../changeover/site.ts";
import type { Workflow } from "../operation.ts";
import { stageSettings } from "./settings.ts";
import { targetsOf } from "./targets.ts";
import type { WipeDeps } from "./wiping.ts";
import type { WipeRecord } from "./worlds.ts";

export interface UndoInput extends ChangeoverInput {
  readonly wipeId: number;
  readonly record: WipeRecord;
}

/** The files that would come back. Refuses if the game could not load them, or if any is gone. */
export async function undoableFiles(
  { toolbox }: Site,
  record: WipeRecord,
  protocol: string | undefined,
): Promise<TreeFile[]> {
  const now = saveProtocolOf(protocol);
  if (record.spec.clears.world && now && record.saveProtocol && now !== record.saveProtocol) {
    throw new Refusal(
      "conflict",
      `The wiped world has save protocol ${record.saveProtocol}, and the game now has ${now}, so it cannot be loaded again.`,
    );
  }
  const cleared = new Set(record.cleared);
  const found = (await toolbox.walk(workspaceOf(record.workspace).aside)).filter(({ path }) =>
    cleared.delete(path),
  );
  if (cleared.size === 0) return found;
  throw new Refusal(
    "expired",
    `What that wipe set aside is no longer kept: ${listSome([...cleared], 3)}. See /backup list.`,
  );
}

export function undoWorkflow(deps: WipeDeps): Workflow<UndoInput> {
  return {
    kind: "undo",
    title: "Undo",
    cancelAction: CANCEL_OPERATION,
    async run(run) {
      const { record, wipeId } = run.input;
      const changeover = new Changeover(run, deps);
      const { site, space } = changeover;
      const { report, after } = await changeover.perform(async (before) => {
        await run.step("stage", "Copy the old world beside the new", async ({ signal }) => {
          const files = await undoableFiles(site, record, before?.protocol);
          await requireSpace(site, space.incoming, totalSize(files), "The undo");
          await site.toolbox.copy(
            workspaceOf(record.workspace).aside,
            space.incoming,
            pathsOf(files),
            signal,
          );
          await stageSettings(site, space, record.reverse);
        });
        return {
          notices: {
            announced: "undoAnnounced",
            tick: "restartTick",
            cancelled: "restoreCancelled",
            kick: "restartKick",
            reason: "",
          },
          backupLabel: "Before the undo of a wipe",
          async outgoing() {
            await stageSettings(site, space, record.reverse);
            return pathsOf((await targetsOf(site, record.spec)).going);
          },
          fault: async ({ after: { createdAt } }) =>
            record.createdAt === undefined || createdAt === record.createdAt
              ? undefined
              : "The game did not load the world from before the wipe.",
        };
      });
      await run.step("record", "Record and announce it", () => deps.worlds.undone(run.server, wipeId, after));
      return `The wipe is undone, and ${plural(record.cleared.length, "file")} came back. The map is ${describeMap(after.convars)}. ${report}`;
    },
  };
}
