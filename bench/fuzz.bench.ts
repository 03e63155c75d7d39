import fc from "fast-check";
import { SECOND } from "../src/core/clock.ts";
import { damaged } from "../test/fuzz/inputs.ts";
import { faultOf, type Target } from "../test/fuzz/target.ts";
import { TARGETS } from "../test/fuzz/targets.ts";
import type { Bench } from "./support/bench.ts";

const EACH = 2 * SECOND;
/** A parser that holds the event loop for longer than this on 100 kB delays every other command. */
const STALL_MS = 250;

/** The longest that the work holds the event loop. In processor time, so that a busy machine does not count. */
async function longestHoldMs(work: () => Promise<void>): Promise<number> {
  let [since, longest] = [process.cpuUsage(), 0];
  const lap = (): void => {
    const { user, system } = process.cpuUsage(since);
    [since, longest] = [process.cpuUsage(), Math.max(longest, (user + system) / 1000)];
  };
  let turn = setImmediate(function again() {
    lap();
    turn = setImmediate(again);
  });
  await work();
  clearImmediate(turn);
  lap();
  return longest;
}

/** Long runs of one piece are shown once, with their count. */
function brief(input: string): string {
  const short = input.replace(
    /(.{1,12}?)\1{20,}/gs,
    (run, piece) => `«${piece}×${run.length / piece.length}»`,
  );
  return JSON.stringify(short.slice(0, 400));
}

/** Returns how many inputs were tried, and the shortest input for each kind of fault. */
async function fuzz(
  target: Target,
  seed: number,
  ms: number,
): Promise<{ tried: number; found: Map<string, string> }> {
  const found = new Map<string, string>();
  const note = (fault: string, input: string): void => {
    const kind = fault.slice(0, 60).replace(/\d+/g, "N");
    if (input.length < (found.get(kind)?.length ?? Number.POSITIVE_INFINITY)) found.set(kind, input);
  };
  const end = performance.now() + ms;
  let tried = 0;
  for (let round = 0; performance.now() < end; round += 1) {
    const [repeats, numRuns] = round % 2 ? [target.longest / 5, 100] : [3, 200];
    for (const input of fc.sample(damaged(target.samples, repeats, target.longest), {
      seed: seed + round,
      numRuns,
    })) {
      if (performance.now() > end) break;
      tried += 1;
      const attempt = async (): Promise<void> => {
        const fault = await faultOf(target, input);
        if (fault) note(fault, input);
      };
      const stalls = async (): Promise<boolean> => (await longestHoldMs(attempt)) > STALL_MS;
      if ((await stalls()) && (await stalls())) note("It stalled", input);
    }
  }
  return { tried, found };
}

export default async function fuzzing(bench: Bench): Promise<void> {
  const seed = Number(process.env.SEED ?? 1) * 1_000_000;
  let [inputs, findings] = [0, 0];
  const chosen = Object.entries(TARGETS).filter(([name]) => new RegExp(process.env.PARSER ?? "").test(name));
  for (const [name, target] of chosen) {
    const { tried, found } = await fuzz(target, seed, EACH * bench.scale);
    bench.report(name, tried, "inputs");
    for (const [fault, input] of found) console.log(`    ${fault}: ${brief(input)}`);
    [inputs, findings] = [inputs + tried, findings + found.size];
  }
  bench.report("parsers", chosen.length, "");
  bench.report("inputs", inputs, "");
  bench.report("findings", findings, "", { atMost: 0 });
}
