import { stat } from "node:fs/promises";
import { join, resolve } from "node:path";
import { parseArgs } from "node:util";
import type { Environment } from "../config/environment.ts";
import { backupName, dumpDatabase } from "../db/archive/dump.ts";
import { inspectBackup } from "../db/archive/load.ts";
import { Database } from "../db/database.ts";
import { formatBytes } from "../formats/size.ts";
import { plural } from "../formats/text.ts";

export async function main(args: string[], environment: Environment): Promise<number> {
  const [given = "."] = parseArgs({ args, allowPositionals: true }).positionals;
  const now = new Date();
  const isFolder = (await stat(given).catch(() => undefined))?.isDirectory();
  const path = resolve(isFolder ? join(given, backupName(now)) : given);
  const database = await Database.open(environment);
  await dumpDatabase(database.sql, path, now).finally(() => database.close());
  const [{ rows }, { size }] = await Promise.all([inspectBackup(path), stat(path)]);
  console.log(
    `Wrote ${plural(rows, "row")} to ${path} (${formatBytes(size)}). Keep garrison.toml and .env with it.`,
  );
  return 0;
}
