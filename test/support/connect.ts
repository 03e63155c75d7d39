import { expect } from "vitest";
import { configSchema } from "../../src/config/schema.ts";
import { type Clock, systemClock } from "../../src/core/clock.ts";
import { type RunProgram, runProgram } from "../../src/core/programs.ts";
import { Fleet } from "../../src/fleet/fleet.ts";
import { formatRemark, readSettings } from "../../src/formats/settings/load.ts";
import type { TomlTable } from "../../src/formats/toml/parse.ts";
import { formatValue } from "../../src/formats/toml/stringify.ts";
import { eventually } from "./eventually.ts";
import { capturedLog } from "./log.ts";
import { thisTest } from "./scope.ts";

/** One configured server, without the rest of Garrison. It is not connected yet. */
export function configuredServer(
  server: TomlTable,
  { clock = systemClock, run = runProgram }: { clock?: Clock; run?: RunProgram } = {},
) {
  const { value, invalid } = readSettings(configSchema, `servers.main = ${formatValue(server)}`, "test.toml");
  if (!value) throw new Error(invalid.map(formatRemark).join("\n"));
  const { log, logged } = capturedLog();
  const main = new Fleet(value, { clock, log, run, base: "/" }).get("main");
  thisTest(() => main.rcon.stop());
  return {
    ...main,
    logged,
    reaches: (state: string) => eventually(() => expect(main.rcon.state).toBe(state)),
  };
}

export async function connectedServer(server: TomlTable, clock?: Clock, state = "online") {
  const main = configuredServer(server, { clock });
  main.rcon.start();
  await main.reaches(state);
  return main;
}
