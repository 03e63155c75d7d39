import { DAY, later, MINUTE, SECOND, systemClock } from "../src/core/clock.ts";
import { freePort } from "../src/core/ports.ts";
import { METRIC_CHOICES, SPANS } from "../src/services/charts/chart.ts";
import { storeReadings } from "../src/services/charts/samples.ts";
import { MEMBER } from "../test/support/discord/guild.ts";
import type { StandInDiscord } from "../test/support/discord/stand-in.ts";
import { type Bench, percentile, timed } from "./support/bench.ts";

const SERVERS = ["a", "b", "c", "d"];
const STEP = 5 * MINUTE;

/** Times one command after another for as long as `work` goes on. */
async function probe(discord: StandInDiscord, work: () => Promise<unknown>): Promise<number[]> {
  const samples: number[] = [];
  let done = false;
  const working = work().finally(() => {
    done = true;
  });
  while (!done) {
    samples.push(await timed(() => discord.command(MEMBER, "status")));
    await systemClock.sleep(5);
  }
  await working;
  return samples;
}

export default async function charts(bench: Bench): Promise<void> {
  const database = await bench.database();
  const now = new Date();
  for (const server of SERVERS) {
    const month = Array.from({ length: (30 * DAY) / STEP }, (_, index) => {
      const players = Math.round(80 + 70 * Math.sin(index / 46));
      return {
        server,
        at: later(now, -index * STEP),
        players,
        frameRate: 240 - players,
        memoryMb: 9000,
        entities: 200_000 - index,
      };
    });
    await storeReadings(database.db, month);
  }
  const config = { game: "rust", rcon: { port: await freePort(), password: "bench-password" } };
  const { discord } = await bench.garrison(database, {
    servers: Object.fromEntries(SERVERS.map((id) => [id, config])),
  });

  await probe(discord, () => systemClock.sleep(2 * SECOND));
  const idle = await probe(discord, () => systemClock.sleep(8 * SECOND));
  // No two are alike, so none comes from the cache. The first also starts the drawing process.
  const drawn: number[] = [];
  const draw = async (server: string, chart: string, period: string): Promise<void> => {
    const { message, text } = await discord.command(MEMBER, "status", { server, chart, period });
    if (message.files.length !== 1) throw new Error(`/status answered: ${text}`);
  };
  const busy = await probe(discord, async () => {
    for (const server of SERVERS.slice(1))
      for (const chart of METRIC_CHOICES)
        for (const period of SPANS) drawn.push(await timed(() => draw(server, chart, period)));
    await Promise.all(METRIC_CHOICES.map((chart) => draw("a", chart, "wipe")));
  });

  const usual = percentile(idle, 0.5);
  bench.report("/status with nothing being drawn, median", usual, "ms");
  bench.report("/status with nothing being drawn, the slowest", percentile(idle, 1), "ms");
  bench.report("/status while charts are drawn, median", percentile(busy, 0.5), "ms");
  bench.report("ratio", percentile(busy, 0.5) / usual, "×");
  bench.report(`the longest delay of ${busy.length} commands`, percentile(busy, 1) - usual, "ms", {
    atMost: 50,
  });
  bench.report("the first chart", drawn[0] ?? Number.NaN, "ms");
  bench.report("a chart, median", percentile(drawn, 0.5), "ms");
}
