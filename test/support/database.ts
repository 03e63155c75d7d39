import { randomBytes } from "node:crypto";
import postgres from "postgres";
import { inject } from "vitest";
import { Database } from "../../src/db/database.ts";
import { type Scope, thisTest } from "./scope.ts";

async function asAdmin(statement: string) {
  const admin = postgres(inject("postgresUrl"), { max: 1 });
  await admin.unsafe(statement).finally(() => admin.end());
}

/** The URL of a database of the test's own. `template0` gives an empty one. */
export async function freshDatabaseUrl(scope: Scope = thisTest, template = "template") {
  const name = `test_${randomBytes(6).toString("hex")}`;
  await asAdmin(`create database ${name} template ${template}`);
  scope(() => asAdmin(`drop database ${name} with (force)`));
  return inject("postgresUrl").replace(/postgres$/, name);
}

export async function freshDatabase(scope: Scope = thisTest, template = "template") {
  const database = await Database.open({ databaseUrl: await freshDatabaseUrl(scope, template), dataDir: "" });
  scope(() => database.close());
  return database;
}
