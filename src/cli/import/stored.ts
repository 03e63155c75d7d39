import type { Environment } from "../../config/environment.ts";
import { loadConfig } from "../../config/load.ts";
import { CONSOLE } from "../../core/actor.ts";
import { systemClock as clock } from "../../core/clock.ts";
import { createLogger } from "../../core/logger.ts";
import { runProgram as run } from "../../core/programs.ts";
import type { Database } from "../../db/database.ts";
import { plural } from "../../formats/text.ts";
import { layFoundation } from "../../foundation.ts";
import { createServices } from "../../services/index.ts";
import { markWipes } from "../../services/wipes/calendar.ts";
import { holdForNext } from "../../services/wipes/next-wipe.ts";
import type { Conversion } from "./conversion.ts";

export interface BanList {
  readonly name: string;
  readonly data: Buffer;
}

/** What is for the next wipe only does not belong in the config. It needs no valid config either. */
export function storeNextWipe(
  { db }: Database,
  { nextWipe, wipeDate: at, target }: Conversion,
): Promise<void> {
  return db.transaction(async (tx) => {
    await holdForNext(tx, target.id, nextWipe);
    if (at) await markWipes(tx, target, [{ at, kind: "map", rule: "" }], "planned");
  });
}

/** Does what `/bans import` does, whether Garrison is running or not. Returns the lines of its report. */
export async function importBans(
  environment: Environment,
  database: Database,
  { name, data }: BanList,
  { server, dryRun }: { readonly server: string | undefined; readonly dryRun: boolean },
): Promise<string[]> {
  const { config, secrets } = await loadConfig(environment);
  const log = createLogger("error", secrets, process.stderr);
  const { banImport } = createServices(
    layFoundation({ environment, config, secrets, log, clock, run }, database),
  );
  const upload = { name, size: data.length, read: async () => data };
  const { plan, servers, skipped, faults } = await banImport.plan(CONSOLE, upload, server);
  const count = dryRun ? plan.bans.length : await banImport.run(CONSOLE, plan);
  return [
    `${name}: ${plural(count, "ban")} for ${servers.map(({ id }) => id).join(", ")}.`,
    ...Object.entries(skipped).flatMap(([why, left]) => (left > 0 ? `  Left out: ${left} ${why}` : [])),
    ...faults.map((fault) => `  Left out: ${fault}`),
  ];
}
