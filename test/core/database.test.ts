import { existsSync } from "node:fs";
import { chmod, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { isListening } from "../../src/core/ports.ts";
import { Database } from "../../src/db/database.ts";
import { EmbeddedPostgres } from "../../src/db/embedded/server.ts";
import { freshDatabase } from "../support/database.ts";
import { tempFolder, thisTest } from "../support/scope.ts";

test("from a private folder, the embedded Postgres is adopted, shared, stopped by the last to leave, and kept", async () => {
  const [home, refuges] = [await tempFolder(), await tempFolder()];
  await chmod(home, 0o700);
  const options = { databaseUrl: undefined, dataDir: join(home, "data"), refuges };
  const orphan = await EmbeddedPostgres.prepare(options.dataDir, refuges);
  thisTest(() => orphan.stop());
  const url = await orphan.start();

  const [first, second] = [await Database.open(options), await Database.open(options)];
  expect(first.url).toBe(url);
  await Promise.all([first.migrate(), second.migrate()]);
  expect(await first.sql`show listen_addresses`).toEqual([{ listen_addresses: "127.0.0.1" }]);
  await first.sql`create table kept as select 7 as value`;
  await first.close();
  expect(await second.pendingMigrations()).toBe(0);
  await second.close();
  expect(await isListening("127.0.0.1", Number(new URL(url).port))).toBe(false);

  const later = await Database.open(options);
  expect(await later.sql`select value from kept`.finally(() => later.close())).toEqual([{ value: 7 }]);

  const pointer = join(options.dataDir, "postgres-location.txt");
  expect(existsSync(pointer)).toBe(process.getuid?.() === 0);
  if (!existsSync(pointer)) return;
  expect(orphan.placement.notice).toContain(`the database is kept in ${refuges}`);
  await rm((await readFile(pointer, "utf8")).trim(), { recursive: true });
  await expect(Database.open(options)).rejects.toThrow("but it is not. Put it back");
});

test("a database from a newer Garrison is refused untouched", async () => {
  const database = await freshDatabase();
  await database.sql`delete from drizzle.__drizzle_migrations`;
  await database.sql`insert into drizzle.__drizzle_migrations (hash, created_at) values ('unknown', 1)`;
  await expect(database.migrate()).rejects.toThrow("newer Garrison");
  expect(await database.sql`select hash from drizzle.__drizzle_migrations`).toEqual([{ hash: "unknown" }]);
});

test("a Postgres that cannot be reached is named, without its password", async () => {
  const opening = Database.open({ databaseUrl: "postgres://user:hunter2@127.0.0.1:1/db", dataDir: "" });
  await expect(opening).rejects.toThrow(/^Postgres cannot be reached(?!.*hunter2).*Check DATABASE_URL/);
});
