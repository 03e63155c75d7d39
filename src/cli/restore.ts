import { join } from "node:path";
import { parseArgs } from "node:util";
import type { Environment } from "../config/environment.ts";
import { Refusal } from "../core/refusal.ts";
import { backupName, dumpDatabase } from "../db/archive/dump.ts";
import { inspectBackup, restoreDatabase } from "../db/archive/load.ts";
import { Database } from "../db/database.ts";
import { plural } from "../formats/text.ts";

export async function main(args: string[], environment: Environment): Promise<number> {
  const options = { yes: { type: "boolean", short: "y" } } as const;
  const { values, positionals } = parseArgs({ args, options, allowPositionals: true });
  const [path] = positionals;
  if (path === undefined) throw new Refusal("invalid_input", "Name the backup, as in: garrison restore FILE");
  const { rows, createdAt, garrison } = await inspectBackup(path);
  console.log(`The backup holds ${plural(rows, "row")}, written at ${createdAt} by Garrison ${garrison}.`);

  const database = await Database.open(environment);
  async function keepCurrent(): Promise<void> {
    if (!values.yes) {
      throw new Refusal(
        "confirmation_required",
        "This would replace everything in the database. Nothing was done. Add --yes to confirm.",
      );
    }
    const now = new Date();
    const aside = join(environment.dataDir, backupName(now, "before-restore"));
    await dumpDatabase(database.sql, aside, now);
    console.log(`What the database held is kept in ${aside}.`);
  }
  await restoreDatabase(database, path, keepCurrent).finally(() => database.close());
  console.log("Restored. Operations that were under way go on when Garrison starts.");
  return 0;
}
