import { parseArgs } from "node:util";
import type { Environment } from "../config/environment.ts";
import { loadConfig } from "../config/load.ts";
import { systemClock as clock } from "../core/clock.ts";
import { createLogger } from "../core/logger.ts";
import { Refusal } from "../core/refusal.ts";
import { Database } from "../db/database.ts";
import { Audit } from "../services/audit/audit.ts";
import { Tokens } from "../services/tokens/tokens.ts";

const USAGE =
  "Write it as: garrison token create NAME --group GROUP, garrison token list, or garrison token revoke NAME";

function actionFor(args: string[]): (tokens: Tokens) => Promise<void> {
  const { values, positionals } = parseArgs({
    args,
    options: { group: { type: "string" } },
    allowPositionals: true,
  });
  const [verb, name, ...extra] = positionals;
  const group = values.group;
  if (verb === "create" && group && extra.length === 0) {
    return async (tokens) => {
      // The token alone goes to standard output, for scripts.
      console.log(await tokens.create(name ?? group, group));
      console.error("Keep this token now. It cannot be shown again.");
    };
  }
  if (verb === "revoke" && name && extra.length === 0) {
    return (tokens) => tokens.revoke(name).then(() => console.log(`The token "${name}" no longer works.`));
  }
  if (verb !== "list") throw new Refusal("invalid_input", USAGE);
  return async (tokens) => {
    const rows = (await tokens.list()).map(
      (row) => `${row.name}\t${row.staffGroup}\t${row.createdAt.toISOString()}`,
    );
    console.log(rows.join("\n") || "There are no tokens.");
  };
}

export async function main(args: string[], environment: Environment): Promise<number> {
  const act = actionFor(args);
  const { config, secrets } = await loadConfig(environment);
  const database = await Database.open(environment);
  try {
    await database.migrate();
    const { db } = database;
    const audit = new Audit({ db, clock, secrets, log: createLogger("error", secrets, process.stderr) });
    await act(new Tokens({ db, audit, clock, groups: [...config.staff.keys()] }));
  } finally {
    await database.close();
  }
  return 0;
}
