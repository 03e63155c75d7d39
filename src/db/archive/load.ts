import { createReadStream } from "node:fs";
import { stat } from "node:fs/promises";
import { pipeline } from "node:stream/promises";
import { createGunzip } from "node:zlib";
import { DBOS } from "@dbos-inc/dbos-sdk";
import postgres, { type Sql, type TransactionSql } from "postgres";
import { messageOf } from "../../core/errors.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Database } from "../database.ts";
import { appliedMigrations, applyMigrations, knownMigrations } from "../migrate.ts";
import { listPartitions, listTables, qualified, quoteName } from "./catalog.ts";
import { PORTABLE } from "./dump.ts";
import { damaged, FORMAT_VERSION, type Header, SectionReader } from "./format.ts";

async function reading<Result>(
  path: string,
  read: (reader: SectionReader, header: Header) => Promise<Result>,
): Promise<Result> {
  if (!(await stat(path).catch(() => undefined))?.isFile())
    throw new Refusal("not_found", `${path} is not a file.`);
  const unpacked = createGunzip();
  const piping = pipeline(createReadStream(path), unpacked).catch(() => undefined);
  try {
    const reader = new SectionReader(unpacked[Symbol.asyncIterator]());
    const header = await reader.header();
    if (header.formatVersion > FORMAT_VERSION || header.migrations > knownMigrations()) {
      throw new Refusal(
        "conflict",
        `The backup is from Garrison ${header.garrison}, which is newer than this one. Upgrade first.`,
      );
    }
    return await read(reader, header);
  } finally {
    unpacked.destroy();
    await piping;
  }
}

/** Reads a backup to its end, to prove that it is whole, and counts its rows. */
export function inspectBackup(path: string): Promise<Header & { readonly rows: number }> {
  return reading(path, async (reader, header) => {
    let rows = 0;
    for (const _ of header.tables) {
      for await (const chunk of reader.table()) {
        for (let at = chunk.indexOf(10); at >= 0; at = chunk.indexOf(10, at + 1)) rows += 1;
      }
    }
    await reader.end();
    return { ...header, rows };
  });
}

async function replacePartitions(tx: TransactionSql, { partitions }: Header): Promise<void> {
  for (const old of (await listPartitions(tx)).reverse()) await tx.unsafe(`drop table ${qualified(old)}`);
  for (const { parent, bound, key, ...name } of partitions) {
    // These two are SQL, so outside their quoted values they may hold only words and brackets.
    if (!/^[\w\s(),."-]*$/.test(`${bound} ${key}`.replace(/'[^'\\]*'/g, ""))) throw damaged();
    const of = qualified({ schema: name.schema, name: parent });
    await tx.unsafe(
      `create table ${qualified(name)} partition of ${of} ${bound} ${key ? `partition by ${key}` : ""}`,
    );
  }
}

async function replaceRows(tx: TransactionSql, reader: SectionReader, header: Header): Promise<void> {
  await tx.unsafe(PORTABLE);
  await replacePartitions(tx, header);
  const tables = (await listTables(tx)).map(qualified);
  // Triggers would guard an append-only table against the truncation, and derive rows that the backup has too.
  for (const table of tables) await tx.unsafe(`alter table ${table} disable trigger user`);
  await tx.unsafe(`truncate ${tables.join(", ")} restart identity`);
  for (const table of header.tables) {
    const copy = `copy ${qualified(table)} (${table.columns.map(quoteName).join(", ")}) from stdin`;
    await pipeline(reader.table(), await tx.unsafe(copy).writable());
  }
  await reader.end();
  for (const sequence of header.sequences)
    await tx`select setval(to_regclass(${qualified(sequence)}), ${sequence.value}::bigint)`;
  for (const table of tables) await tx.unsafe(`alter table ${table} enable trigger user`);
}

/** Holds the lock that every running Garrison takes, so that none runs and none can start. */
async function alone(url: string, work: (session: Sql) => Promise<void>): Promise<void> {
  const session = postgres(url, { max: 1, max_lifetime: null, onnotice: () => undefined });
  try {
    const [lock] = await session`select pg_try_advisory_lock(hashtext('garrison.running')) as held`;
    if (!lock?.held) throw new Refusal("busy", "Garrison is running on this database. Stop it first.");
    await work(session);
  } finally {
    await session.end();
  }
}

/**
 * Replaces everything in the database, in one transaction. An older backup is loaded into the tables of its own
 * time, and then migrated like any other data. `beforeReplacing` runs if there is something to lose.
 */
export function restoreDatabase(
  database: Database,
  path: string,
  beforeReplacing: () => Promise<void>,
): Promise<void> {
  return reading(path, async (reader, header) => {
    await alone(database.url, async (session) => {
      const applied = await appliedMigrations(session);
      if (applied > header.migrations) {
        throw new Refusal(
          "conflict",
          "The backup is older than this database's tables. Restore it into an empty database: move the data folder aside, or name a new one in DATABASE_URL.",
        );
      }
      if (applied > 0) await beforeReplacing();
      await applyMigrations(session, header.migrations);
      await DBOS.migrate(database.url);
      await database.sql
        .begin((tx) => replaceRows(tx, reader, header))
        .catch((error: unknown) => {
          throw isRefusal(error)
            ? error
            : new Refusal(
                "unavailable",
                `Postgres refused the backup, and no row was changed: ${messageOf(error)}`,
              );
        });
      await applyMigrations(session);
      await session`analyze`;
    });
  });
}
