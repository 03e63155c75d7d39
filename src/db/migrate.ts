import { readMigrationFiles } from "drizzle-orm/migrator";
import { PgDialect } from "drizzle-orm/pg-core";
import { PostgresJsSession } from "drizzle-orm/postgres-js";
import type { Sql } from "postgres";
import { packagePath, VERSION } from "../core/package.ts";
import { Refusal } from "../core/refusal.ts";

const FOLDER = { migrationsFolder: packagePath("migrations") };

export function knownMigrations(): number {
  return readMigrationFiles(FOLDER).length;
}

/** How many migrations the database has had. One that has been through an unknown migration is refused. */
export async function appliedMigrations(sql: Sql): Promise<number> {
  const known = new Set(readMigrationFiles(FOLDER).map(({ folderMillis }) => folderMillis));
  const [ledger] = await sql`select to_regclass('drizzle.__drizzle_migrations') as name`;
  const applied = ledger?.name ? await sql`select created_at from drizzle.__drizzle_migrations` : [];
  if (applied.some((row) => !known.has(Number(row.created_at)))) {
    throw new Refusal(
      "conflict",
      `The database was last used by a newer Garrison than this one (${VERSION}), and has not been touched. Upgrade Garrison.`,
    );
  }
  return applied.length;
}

export async function pendingMigrations(sql: Sql): Promise<number> {
  return knownMigrations() - (await appliedMigrations(sql));
}

/** `session` must be one connection, which holds the lock that keeps two processes from migrating at once. */
export async function applyMigrations(session: Sql, upTo = knownMigrations()): Promise<void> {
  await session`select pg_advisory_lock(hashtext('garrison.migrate'))`;
  try {
    if ((await appliedMigrations(session)) >= upTo) return;
    const dialect = new PgDialect();
    const files = readMigrationFiles(FOLDER).slice(0, upTo);
    await dialect.migrate(files, new PostgresJsSession(session, dialect, undefined), FOLDER);
  } finally {
    await session`select pg_advisory_unlock(hashtext('garrison.migrate'))`;
  }
}
