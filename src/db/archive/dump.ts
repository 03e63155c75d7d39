import { createWriteStream, existsSync } from "node:fs";
import { mkdir, rename, rm } from "node:fs/promises";
import { dirname } from "node:path";
import { pipeline } from "node:stream/promises";
import { createGzip } from "node:zlib";
import type { Sql, TransactionSql } from "postgres";
import { VERSION } from "../../core/package.ts";
import { Refusal } from "../../core/refusal.ts";
import { appliedMigrations } from "../migrate.ts";
import { listPartitions, listSequences, listTables, qualified, quoteName } from "./catalog.ts";
import { END_OF_TABLE, FORMAT_VERSION, type Header } from "./format.ts";

/** The same text whatever the server's own settings are. */
export const PORTABLE =
  "set local timezone = 'UTC'; set local datestyle = 'ISO'; set local statement_timeout = 0";

async function* contents(tx: TransactionSql, header: Header): AsyncGenerator<string | Buffer> {
  yield `${JSON.stringify(header)}\n`;
  for (const table of header.tables) {
    const columns = table.columns.map(quoteName).join(", ");
    yield* await tx.unsafe(`copy (select ${columns} from ${qualified(table)}) to stdout`).readable();
    yield END_OF_TABLE;
  }
}

export function backupName(now: Date, purpose = "backup"): string {
  return `garrison-${purpose}-${now.toISOString().replace(/[-:]|\.\d+/g, "")}.gz`;
}

/** Writes the whole database as it was at one instant. Garrison may be running. The file gets its name last. */
export async function dumpDatabase(sql: Sql, path: string, now: Date): Promise<Header> {
  if (existsSync(path)) throw new Refusal("conflict", `${path} exists already, and was left as it is.`);
  const migrations = await appliedMigrations(sql);
  if (migrations === 0)
    throw new Refusal("not_found", "The database is empty: Garrison has never run on it.");
  await mkdir(dirname(path), { recursive: true });
  const draft = `${path}.partial`;
  try {
    const header = await sql.begin("isolation level repeatable read read only", async (tx) => {
      await tx.unsafe(PORTABLE);
      const made: Header = {
        ...{ format: "garrison-backup", formatVersion: FORMAT_VERSION, garrison: VERSION },
        createdAt: now.toISOString(),
        migrations,
        tables: await listTables(tx),
        partitions: await listPartitions(tx),
        sequences: await listSequences(tx),
      };
      await pipeline(
        contents(tx, made),
        createGzip({ level: 3 }),
        createWriteStream(draft, { mode: 0o600, flush: true }),
      );
      return made;
    });
    await rename(draft, path);
    return header;
  } finally {
    await rm(draft, { force: true });
  }
}
