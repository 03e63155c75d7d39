import { readMigrationFiles } from "drizzle-orm/migrator";
import { drizzle } from "drizzle-orm/postgres-js";
import { migrate } from "drizzle-orm/postgres-js/migrator";
import type { Sql } from "postgres";
import { packagePath, VERSION } from "../core/package.ts";
import { Refusal } from "../core/refusal.ts";

const FOLDER = { migrationsFolder: packagePath("migrations") };

/** How many migrations the database lacks. One that has been through an unknown migration is refused. */
export async function pendingMigrations(sql: Sql): Promise<number> {
  const known = new Set(readMigrationFiles(FOLDER).map(({ folderMillis }) => folderMillis));
  const [ledger] = await sql`select to_regclass('drizzle.__drizzle_migrations') as name`;
  const applied = ledger?.name ? await sql`select created_at from drizzle.__drizzle_migrations` : [];
  if (applied.some((row) => !known.has(Number(row.created_at)))) {
    throw new Refusal(
      "conflict",
      `The database was last used by a newer Garrison than this one (${VERSION}), and has not been touched. Upgrade Garrison.`,
    );
  }
  return known.size - applied.length;
}

/** `session` must be one connection, which holds the lock that keeps two processes from migrating at once. */
export async function applyMigrations(session: Sql): Promise<void> {
  await session`select pg_advisory_lock(hashtext('garrison.migrate'))`;
  try {
    if ((await pendingMigrations(session)) > 0) await migrate(drizzle(session), FOLDER);
  } finally {
    await session`select pg_advisory_unlock(hashtext('garrison.migrate'))`;
  }
}
