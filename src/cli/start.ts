import { parseArgs } from "node:util";
import type { AppOptions } from "../app.ts";
import type { Environment } from "../config/environment.ts";
import { Keeper } from "../runtime/keeper.ts";
import { stopRequested } from "./stop-signal.ts";

export function main(
  args: string[],
  environment: Environment,
  overrides: Partial<AppOptions> = {},
): Promise<number> {
  parseArgs({ args });
  const stopping = new AbortController();
  void stopRequested().then(() => stopping.abort());
  return new Keeper(environment, overrides, stopping.signal).run();
}
