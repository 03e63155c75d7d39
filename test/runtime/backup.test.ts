import { readdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { gunzipSync, gzipSync } from "node:zlib";
import { DBOS } from "@dbos-inc/dbos-sdk";
import fc from "fast-check";
import postgres, { type Sql } from "postgres";
import { expect, test } from "vitest";
import { listTables, qualified } from "../../src/db/archive/catalog.ts";
import { dumpDatabase } from "../../src/db/archive/dump.ts";
import { END_OF_TABLE, SectionReader } from "../../src/db/archive/format.ts";
import { inspectBackup, restoreDatabase } from "../../src/db/archive/load.ts";
import { applyMigrations } from "../../src/db/migrate.ts";
import { cli } from "../support/cli.ts";
import { freshDatabase, freshDatabaseUrl } from "../support/database.ts";
import { ADMIN } from "../support/discord/guild.ts";
import { runGarrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { tempFolder } from "../support/scope.ts";

function everyRow(sql: Sql) {
  return sql.begin(async (tx) => {
    const tables = (await listTables(tx)).map(qualified);
    const rows = tables.map(async (table) => [
      table,
      [...(await tx.unsafe(`select t::text from ${table} t order by 1`))],
    ]);
    return Object.fromEntries(await Promise.all(rows));
  });
}

test.runIf(process.env.THOROUGH)(
  "a backup of a running Garrison moves it to another Postgres, with its countdown still running",
  async () => {
    const main = await gameInProcess();
    const first = await startGarrison({ servers: { main: main.config } });
    await first.discord.command(ADMIN, "say", { message: "\\. back\\slash é" });
    await first.discord.confirmed(ADMIN, "restart now", { in: "2h" });
    await expect.poll(() => main.commands().join()).toContain("The server restarts");
    expect(await cli(first, "backup", "saved.gz")).toMatchObject({
      code: 0,
      stdout: expect.stringMatching(/^Wrote \d+ rows/),
    });
    expect(await cli(first, "restore", "saved.gz", "--yes")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Stop it first"),
    });
    await first.stop();
    expect(await cli(first, "restore", "saved.gz")).toMatchObject({
      code: 1,
      stderr: expect.stringContaining("Add --yes"),
    });
    expect((await cli(first, "restore", "saved.gz", "--yes")).code).toBe(0);
    expect(await readdir(join(first.folder, "data"))).toContainEqual(
      expect.stringContaining("before-restore"),
    );

    first.variables.DATABASE_URL = await freshDatabaseUrl(undefined, "template0");
    expect((await cli(first, "restore", "saved.gz")).code).toBe(0);
    const { discord, finished } = await runGarrison(first);
    expect((await discord.command(ADMIN, "audit")).text).toContain("\\. back\\slash é");
    await discord.command(ADMIN, "restart cancel");
    expect(await finished(1)).toMatchObject({ status: "cancelled" });
    expect(main.commands().filter((line) => line.includes("The server restarts"))).toHaveLength(1);
    expect((await discord.confirmed(ADMIN, "restart now", { in: "2h" })).text).toContain("operation 2");
  },
);

test("every row comes back, in partitions and past triggers, and a damaged file changes nothing", async () => {
  const [source, target] = [await freshDatabase(), await freshDatabase()];
  for (const { sql } of [source, target]) {
    await sql.unsafe(`
      create table sample (day date, data bytea, doubled int generated always as (length(data) * 2) stored) partition by range (day);
      create function refuse() returns trigger language plpgsql as 'begin raise exception ''append only''; end';
      create trigger guard before truncate on sample execute function refuse()`);
  }
  await source.sql`create table sample_1 partition of sample for values from ('2027-01-01') to ('2027-02-01')`;
  await source.sql`insert into sample select '2027-01-05', sha512(n::text::bytea) from generate_series(1, 5000) n`;
  await target.sql`insert into handled_requests values ('mine', now())`;
  const path = join(await tempFolder(), "backup.gz");
  await dumpDatabase(source.sql, path, new Date());
  const [whole, before] = [await readFile(path), await everyRow(target.sql)];
  const unpacked = gunzipSync(whole);

  const cutBetweenRows = gzipSync(unpacked.subarray(0, unpacked.indexOf("\n", unpacked.length / 2) + 1));
  for (const broken of [whole.subarray(0, whole.length - 4), cutBetweenRows, Buffer.from("not a backup")]) {
    await writeFile(`${path}.broken`, broken);
    await expect(inspectBackup(`${path}.broken`)).rejects.toThrow("is damaged");
    await expect(restoreDatabase(target, `${path}.broken`, async () => {})).rejects.toThrow("is damaged");
    expect(await everyRow(target.sql)).toEqual(before);
  }
  await restoreDatabase(target, path, async () => {});
  expect(await everyRow(target.sql)).toEqual(await everyRow(source.sql));
  await expect(target.sql`truncate sample`).rejects.toThrow("append only");
});

test("a backup from before a migration is restored and then migrated", async () => {
  const [old, empty, current] = [
    await freshDatabase(undefined, "template0"),
    await freshDatabase(undefined, "template0"),
    await freshDatabase(),
  ];
  const session = postgres(old.url, { max: 1, onnotice: () => undefined });
  await applyMigrations(session, 1).finally(() => session.end());
  await DBOS.migrate(old.url);
  await old.sql`insert into handled_requests values ('from before', now())`;
  const path = join(await tempFolder(), "backup.gz");
  await dumpDatabase(old.sql, path, new Date());

  await expect(restoreDatabase(current, path, async () => {})).rejects.toThrow(
    "Restore it into an empty database",
  );
  await restoreDatabase(empty, path, async () => {});
  expect(await empty.pendingMigrations()).toBe(0);
  expect(await empty.sql`select id from handled_requests`).toEqual([{ id: "from before" }]);
});

test("tables are the same however the stream is cut", async () => {
  const header = {
    format: "garrison-backup",
    formatVersion: 1,
    garrison: "",
    createdAt: "",
    migrations: 0,
    tables: [],
    partitions: [],
    sequences: [],
  };
  const row = fc.string({ unit: fc.constantFrom("\\\\", ".", "a", "\t") }).map((text) => `${text}\n`);
  const table = fc.array(row).map((rows) => rows.join(""));
  await fc.assert(
    fc.asyncProperty(
      fc.array(table, { maxLength: 4 }),
      fc.integer({ min: 1, max: 20 }),
      async (tables, size) => {
        const stream = Buffer.from(
          `${JSON.stringify(header)}\n${tables.map((rows) => rows + END_OF_TABLE).join("")}`,
        );
        async function* chunks() {
          for (let at = 0; at < stream.length; at += size) yield stream.subarray(at, at + size);
        }
        const reader = new SectionReader(chunks());
        await reader.header();
        for (const expected of tables) {
          let text = "";
          for await (const chunk of reader.table()) text += chunk;
          expect(text).toBe(expected);
        }
        await reader.end();
      },
    ),
  );
});
