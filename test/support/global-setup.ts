import { appendFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { DBOS } from "@dbos-inc/dbos-sdk";
import postgres from "postgres";
import type { TestProject } from "vitest/node";
import { throwawayFolder } from "../../src/cli/demo/stage.ts";
import { Database } from "../../src/db/database.ts";
import { EmbeddedPostgres } from "../../src/db/embedded/server.ts";

declare module "vitest" {
  interface ProvidedContext {
    postgresUrl: string;
  }
}

/** One Postgres for the whole run, with a migrated template that each test clones. */
export default async function setup(project: TestProject) {
  const folder = await throwawayFolder("garrison-test-");
  const server = await EmbeddedPostgres.prepare(folder, folder);
  await appendFile(
    join(server.placement.home, "cluster", "postgresql.conf"),
    "fsync = off\nmax_connections = 300\n",
  );
  const url = await server.start();

  const admin = postgres(url, { max: 1 });
  await admin`create database template`;
  await admin.end();
  const databaseUrl = url.replace(/postgres$/, "template");
  const template = await Database.open({ databaseUrl, dataDir: folder });
  await template.migrate();
  await template.close();
  await DBOS.migrate(databaseUrl);
  project.provide("postgresUrl", url);

  return async () => {
    await server.stop();
    await rm(folder, { recursive: true, force: true });
  };
}
