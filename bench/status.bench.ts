import { readFile } from "node:fs/promises";
import { MINUTE, SECOND, systemClock, waitFor } from "../src/core/clock.ts";
import { MEMBER, TOKEN } from "../test/support/discord/guild.ts";
import type { StandInDiscord } from "../test/support/discord/stand-in.ts";
import { type Bench, percentile, type RunningGarrison, timed } from "./support/bench.ts";

const PASSWORD = "bench-password";
const SAMPLES = 2000;
/** One heartbeat of every server falls within this. */
const IDLE = 30 * SECOND;

async function holding(bench: Bench, ports: readonly number[]): Promise<RunningGarrison> {
  const entries = ports.map((port, index) => [
    `s${index}`,
    { game: "rust", rcon: { port, password: PASSWORD }, restart: { daily: ["04:00"] } },
  ]);
  const garrison = await bench.garrison(await bench.database(), { servers: Object.fromEntries(entries) });
  const allOnline = async (): Promise<boolean> =>
    (await garrison.discord.command(MEMBER, "status")).text.startsWith(`${ports.length} of`);
  if (!(await waitFor(systemClock, allOnline, { timeoutMs: MINUTE })))
    throw new Error("Not every server connected");
  return garrison;
}

async function timeStatus(discord: StandInDiscord, server: string): Promise<number> {
  let text = "";
  const ms = await timed(async () => {
    ({ text } = await discord.command(MEMBER, "status", { server }));
  });
  if (!text.includes("Players: 20/100")) throw new Error(`/status answered: ${text}`);
  return ms;
}

/** The two bots take turns, so that whatever else the machine does falls on both. */
async function latency(bench: Bench, ports: readonly number[]): Promise<void> {
  const garrison = await holding(bench, ports);
  const bare = await bench.discord();
  bare.commands = garrison.discord.commands;
  await bench.firstLineOf("bare-bot.ts", [bare.apiUrl, TOKEN, PASSWORD, ...ports.map(String)]);
  const [ours, theirs, fleet]: [number[], number[], number[]] = [[], [], []];
  for (let turn = -200; turn < SAMPLES; turn += 1) {
    const server = `s${Math.abs(turn) % ports.length}`;
    const pair = [await timeStatus(garrison.discord, server), await timeStatus(bare, server)] as const;
    if (turn < 0) continue;
    ours.push(pair[0]);
    theirs.push(pair[1]);
    if (turn % 4 === 0) fleet.push(await timed(() => garrison.discord.command(MEMBER, "status")));
  }
  bench.report("bare discord.js bot, median", percentile(theirs, 0.5), "ms");
  bench.report("/status of one of 200 servers, median", percentile(ours, 0.5), "ms");
  bench.report("ratio", percentile(ours, 0.5) / percentile(theirs, 0.5), "×", { atMost: 3 });
  bench.report("/status of one of 200 servers, p99", percentile(ours, 0.99), "ms", { atMost: 50 });
  bench.report("/status of all 200, p99", percentile(fleet, 0.99), "ms", { atMost: 50 });
  await garrison.stop();
}

async function usageOf({ process }: RunningGarrison): Promise<{ peakMb: number; cpuMs: number }> {
  const [status, stat] = await Promise.all(
    ["status", "stat"].map((file) => readFile(`/proc/${process.pid}/${file}`, "utf8")),
  );
  const [user = 0, system = 0] = stat?.split(") ")[1]?.split(" ").slice(11, 13).map(Number) ?? [];
  return { peakMb: Number(/VmHWM:\s+(\d+)/.exec(status ?? "")?.[1]) / 1024, cpuMs: (user + system) * 10 };
}

async function cost(bench: Bench, ports: readonly number[]): Promise<{ peakMb: number; idleCpuMs: number }> {
  const garrison = await holding(bench, ports);
  await systemClock.sleep(5 * SECOND);
  const before = await usageOf(garrison);
  await systemClock.sleep(IDLE);
  const { peakMb, cpuMs } = await usageOf(garrison);
  await garrison.stop();
  return { peakMb, idleCpuMs: cpuMs - before.cpuMs };
}

export default async function status(bench: Bench): Promise<void> {
  const ports: number[] = JSON.parse(
    await bench.firstLineOf("game-servers.ts", [await bench.folder(), "550", PASSWORD]),
  );
  await latency(bench, ports.slice(0, 200));
  if (process.platform !== "linux")
    return console.log("  Memory and CPU are read from /proc, and were not measured.");
  const [few, many] = await Promise.all([cost(bench, ports.slice(500)), cost(bench, ports.slice(0, 500))]);
  bench.report("peak memory with 50 servers", few.peakMb, "MB");
  bench.report("peak memory with 500 servers", many.peakMb, "MB", { atMost: 300 });
  bench.report("idle CPU with 500 servers", (100 * many.idleCpuMs) / IDLE, "% of a core");
  bench.report("memory, 500 servers against 50", many.peakMb / few.peakMb, "×", { atMost: 10 });
  bench.report("idle CPU, 500 servers against 50", many.idleCpuMs / few.idleCpuMs, "×", { atMost: 10 });
}
