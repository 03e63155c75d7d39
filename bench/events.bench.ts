import { MINUTE, SECOND, systemClock } from "../src/core/clock.ts";
import { OWNER } from "../test/support/discord/guild.ts";
import { type Bench, percentile, timed } from "./support/bench.ts";
import { type PracticeFleet, practiceFleet, until } from "./support/fleet.ts";
import { EVENTS_PER_VISIT } from "./support/flood.ts";

const SERVERS = 10;
/** More than the target, so that the rate that is stored can reach it although the last batch comes late. */
const OFFERED_PER_SECOND = 11_000;
const FIRST_ID = 76_561_192_000_000_000n;
const BASELINE_ROWS = 2000;

async function timeWhois({ garrison }: PracticeFleet): Promise<number> {
  await systemClock.sleep(50);
  return timed(async () => {
    const { text } = await garrison.discord.command(OWNER, "whois", { player: "Player 0-1" });
    if (!text.includes("Playing now")) throw new Error(`/whois answered: ${text}`);
  });
}

/** A session is the record of two events. */
async function storedEvents({ database }: PracticeFleet): Promise<number> {
  const [row] = await database.sql`
    select (select count(*) from chat_lines)
      + 2 * (select count(*) from player_sessions where player_id >= ${String(FIRST_ID)}) as events`;
  return Number(row?.events);
}

async function rowByRow({ database }: PracticeFleet): Promise<number> {
  const ms = await timed(async () => {
    for (let row = 0; row < BASELINE_ROWS; row += 1) {
      await database.sql`
        insert into chat_lines (at, server, player_id, channel, text, repeat)
        values (now(), 's0', ${String(FIRST_ID)}, 'global', 'anyone selling sulfur near the dome?', ${row})`;
    }
  });
  return BASELINE_ROWS / (ms / SECOND);
}

/** Joins, chat and leaves from real sockets into Postgres, with the relay on and a moderator at work. */
export default async function events(bench: Bench): Promise<void> {
  const fleet = await practiceFleet(bench, SERVERS);
  const idle: number[] = [];
  while (idle.length < 40) idle.push(await timeWhois(fleet));

  const lasts = Math.max(3, 30 * bench.scale) * SECOND;
  const visits = Math.ceil((OFFERED_PER_SECOND * lasts) / SECOND / EVENTS_PER_VISIT / SERVERS);
  const offered = visits * SERVERS * EVENTS_PER_VISIT;
  const sockets = await fleet.consoles();
  const began = performance.now();
  await Promise.all(
    sockets.map((socket, index) =>
      socket
        .send(`bench.flood ${FIRST_ID + BigInt(index * visits)} ${visits} ${lasts}`, MINUTE)
        .finally(() => socket.close()),
    ),
  );
  const busy: number[] = [];
  do busy.push(await timeWhois(fleet));
  while (performance.now() - began < lasts);
  await until("every event is stored", async () => (await storedEvents(fleet)) >= offered);
  const rate = offered / ((performance.now() - began) / SECOND);
  await fleet.garrison.stop();

  bench.report(`lost or doubled of ${offered}`, Math.abs(offered - (await storedEvents(fleet))), "events", {
    atMost: 0,
  });
  bench.report(`stored, of ${OFFERED_PER_SECOND} offered`, rate, "events/s", { atLeast: 10_000 });
  const baseline = await rowByRow(fleet);
  bench.report("one insert for each line, and nothing else", baseline, "rows/s");
  bench.report("ratio", rate / baseline, "×");
  bench.report("/whois when idle, median", percentile(idle, 0.5), "ms");
  bench.report("/whois meanwhile, median", percentile(busy, 0.5), "ms");
  bench.report("/whois meanwhile, slowest", Math.max(...busy), "ms", { atMost: 3000 });
}
