import { once } from "node:events";
import { join } from "node:path";
import { createInterface } from "node:readline";
import type { Bench } from "./bench.ts";

/** Runs a script of this folder until the benchmark ends, and returns the line with which it says that it is ready. */
export async function firstLineOf(bench: Bench, script: string, args: readonly string[]): Promise<string> {
  const { child } = bench.spawn(["--import", "tsx", join(import.meta.dirname, script), ...args]);
  return (await once(createInterface(child.stdout ?? process.stdin), "line"))[0];
}
