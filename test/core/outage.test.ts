import { sql } from "drizzle-orm";
import { expect, test } from "vitest";
import { loadEnvironment } from "../../src/config/environment.ts";
import { loadConfig } from "../../src/config/load.ts";
import { reportUnexpected } from "../../src/core/errors.ts";
import { Instance } from "../../src/runtime/instance.ts";
import { freshDatabase } from "../support/database.ts";
import { installGarrison, untilReady } from "../support/garrison.ts";
import { capturedLog } from "../support/log.ts";
import { thisTest } from "../support/scope.ts";

test("a failed query is logged without its parameters, and once however often it fails", async () => {
  const { db } = await freshDatabase();
  const { log, logged } = capturedLog();
  const err = await db.execute(sql`select ${"a player's address"} from nowhere`).catch((error) => error);
  for (const message of ["Storing failed", "Storing failed", "Pruning failed"]) log.error({ err }, message);
  for (const _ of [1, 2]) reportUnexpected(log, err, "/whois");

  expect(logged().match(/(?<="msg":")[^"]+/g)).toEqual([
    "Storing failed",
    "Pruning failed",
    "/whois failed",
    "/whois failed",
  ]);
  expect(logged()).toContain('relation \\"nowhere\\" does not exist');
  expect(logged()).not.toContain("address");
});

test("a start during which Postgres goes away is tried again", async () => {
  const { folder, variables } = await installGarrison({});
  const environment = await loadEnvironment(folder, { ...variables, LOG_LEVEL: "silent" });
  const refused = Object.assign(new Error("connect ECONNREFUSED"), { code: "ECONNREFUSED" });
  let starts = 0;
  function beforeStart() {
    if (++starts === 1)
      throw Object.assign(new Error("Unable to connect to system database"), { error: refused });
  }
  const listeners = process.listeners("unhandledRejection");
  thisTest(() => {
    process.removeAllListeners("unhandledRejection");
    for (const listener of listeners) process.on("unhandledRejection", listener);
  });
  const instance = await Instance.start({ ...(await loadConfig(environment)), environment }, { beforeStart });
  thisTest(() => instance.stop());
  await untilReady(instance.app.url);
  expect(starts).toBe(2);
});
