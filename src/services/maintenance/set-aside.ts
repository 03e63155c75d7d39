import { inArray } from "drizzle-orm";
import { DateTime } from "luxon";
import { tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { operations as operationsTable } from "../../db/schema/operations.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import { WORKSPACES } from "../../orchestrator/changeover/site.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import { heldDownBy } from "./attempts.ts";

interface SetAsideDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly operations: Operations;
}

/** Removes what operations set aside before an instant. A server that is busy, or was left down, keeps its own. */
export async function pruneSetAside({ db, fleet, operations }: SetAsideDeps, before: Date): Promise<void> {
  const changed = await db
    .selectDistinct({ id: operationsTable.server })
    .from(operationsTable)
    .where(inArray(operationsTable.kind, ["update", "wipe", "undo", "restore"]));
  for (const server of changed.flatMap(({ id }) => fleet.find(id) ?? [])) {
    const files = server.host?.files;
    if (!files || (await operations.runningOn(server)) || (await heldDownBy(db, server))) continue;
    for (const { name } of (await files.list(WORKSPACES).catch(tolerate())) ?? []) {
      const at = DateTime.fromFormat(name.slice(0, 15), "yyyyMMdd-HHmmss", { zone: "utc" });
      if (at.isValid && at.toJSDate() < before) await files.remove(`${WORKSPACES}/${name}`);
    }
  }
}
