import { MINUTE, SECOND, systemClock, waitFor } from "../src/core/clock.ts";
import { Dice } from "./soak/dice.ts";
import { type Fault, KILLING_GARRISON, OTHER_FAULTS } from "./soak/faults.ts";
import { announcements, bans, wipes } from "./soak/orders.ts";
import { Stage } from "./soak/stage.ts";
import { consoleTraffic, telemetry } from "./soak/traffic.ts";
import type { Tally, Workload } from "./soak/workload.ts";
import { type Bench, percentile } from "./support/bench.ts";

/** Garrison is killed only in the first part, so that one process lives long enough for a leak to show. */
const WITH_KILLS = 3 * MINUTE;
const ONE_PROCESS = 5 * MINUTE;
/** Longer than the longest pause before a reconnection or a redelivery. */
const SETTLING = 90 * SECOND;

async function repeat(until: AbortSignal, pauseMs: () => number, act: () => unknown): Promise<number> {
  for (let times = 0; ; times += 1) {
    await systemClock.sleep(pauseMs(), until);
    if (until.aborted) return times;
    await act();
  }
}

async function inflict(
  stage: Stage,
  dice: Dice,
  fault: Fault,
  until: AbortSignal,
): Promise<[string, number]> {
  const own = dice.for(fault.name);
  const pauseMs = (): number => own.between(fault.every[0] * SECOND, fault.every[1] * SECOND);
  return [fault.name, await repeat(until, pauseMs, () => fault.strike(stage, own))];
}

async function watchMemory({ parts }: Stage, until: AbortSignal): Promise<{ rss: number[]; heap: number[] }> {
  const [rss, heap]: [number[], number[]] = [[], []];
  await repeat(
    until,
    () => SECOND,
    async () => {
      const text = await fetch(`${parts.url}/metrics`).then(
        (response) => response.text(),
        () => "",
      );
      const megabytes = (name: string): number =>
        Number(new RegExp(`^${name} (\\d+)`, "m").exec(text)?.[1]) / 2 ** 20;
      if (!megabytes("process_resident_memory_bytes")) return;
      rss.push(megabytes("process_resident_memory_bytes"));
      heap.push(megabytes("nodejs_heap_size_used_bytes"));
    },
  );
  return { rss, heap };
}

/** The first fifth is warm-up. The heap's low point is what is left after a collection. */
function reportMemory(bench: Bench, { rss, heap }: { rss: number[]; heap: number[] }): void {
  const fifth = (samples: number[], n: number): number[] =>
    samples.slice((samples.length * (n - 1)) / 5, (samples.length * n) / 5);
  for (const [what, samples, fraction] of [
    ["resident memory", rss, 0.5],
    ["heap after collection", heap, 0],
  ] as const) {
    const [early, late] = [percentile(fifth(samples, 2), fraction), percentile(fifth(samples, 5), fraction)];
    bench.report(`${what}, at the end`, late, "MB");
    bench.report(`${what}, last fifth against second`, late / early, "×", { atMost: 1.15 });
  }
}

async function settle(stage: Stage, workloads: readonly Workload[]): Promise<Tally[]> {
  await stage.untilReady();
  const { sql } = await stage.database();
  let tallies: Tally[] = [];
  const nothingOwed = async (): Promise<boolean> => {
    tallies = await Promise.all(workloads.map((each) => each.tally(sql)));
    return tallies.every(({ lost }) => lost.length === 0);
  };
  await waitFor(systemClock, nothingOwed, { timeoutMs: SETTLING, everyMs: 5 * SECOND });
  return tallies;
}

export default async function soak(bench: Bench): Promise<void> {
  const dice = new Dice(process.env.SEED ?? "1");
  const stage = await Stage.build(bench, { chatty: 45, hosted: 5 });
  stage.launch();
  await stage.untilReady();
  for (const { id } of stage.parts.hosted) await stage.command("server start", { server: id });

  const workloads = [consoleTraffic, telemetry, announcements, bans, wipes].map((make) =>
    make(stage, dice.for(make.name)),
  );
  const after = (ms: number): AbortSignal => AbortSignal.timeout(Math.round(ms * bench.scale));
  const [killsEnd, end] = [after(WITH_KILLS), after(WITH_KILLS + ONE_PROCESS)];
  const kills = inflict(stage, dice, KILLING_GARRISON, killsEnd);
  const [faults, memory] = await Promise.all([
    Promise.all([kills, ...OTHER_FAULTS.map((fault) => inflict(stage, dice, fault, end))]),
    kills.then(() => watchMemory(stage, end)),
    ...workloads.map(({ everyMs, step }) => repeat(end, () => everyMs, step)),
  ]);

  for (const [name, times] of faults) bench.report(name, times, "times");
  bench.report("Garrison ending by itself", stage.crashes, "times", { atMost: 0 });
  for (const [index, { owed, lost, doubled }] of (await settle(stage, workloads)).entries()) {
    const name = workloads[index]?.name;
    bench.report(`${name} owed`, owed, "", { atLeast: 1 });
    bench.report(`${name} lost or doubled`, lost.length + doubled.length, "", { atMost: 0 });
    for (const key of lost.slice(0, 5)) console.log(`    lost: ${key}`);
    for (const key of doubled.slice(0, 5)) console.log(`    doubled: ${key}`);
  }
  reportMemory(bench, memory);
}
