import { MINUTE } from "../src/core/clock.ts";
import { OWNER } from "../test/support/discord/guild.ts";
import { type Bench, percentile, type RunningGarrison, timed } from "./support/bench.ts";
import { practiceFleet, until } from "./support/fleet.ts";

const SERVERS = 100;
const BANS_HELD = 500;
const SAMPLES = 30;

function idOf(serial: number): string {
  return String(76_561_191_000_000_000n + BigInt(serial));
}

/** Each from the interaction to the reply that says that every server has it, has saved it and lists it. */
async function timeBans({ discord }: RunningGarrison, firstSerial: number): Promise<number[]> {
  const samples: number[] = [];
  while (samples.length < SAMPLES) {
    const player = idOf(firstSerial + samples.length);
    const ban = async (): Promise<void> => {
      const { text } = await discord.command(OWNER, "ban", { player, reason: "Cheating" });
      if (!text.includes(`confirmed on ${SERVERS} of ${SERVERS}`)) throw new Error(`/ban answered: ${text}`);
    };
    samples.push(await timed(ban));
  }
  return samples;
}

export default async function bans(bench: Bench): Promise<void> {
  const { database, garrison, consoles } = await practiceFleet(bench, SERVERS);
  const first = await timeBans(garrison, 0);
  bench.report(`/ban confirmed on ${SERVERS} new servers, median`, percentile(first, 0.5), "ms", {
    atMost: 1000,
  });
  bench.report(`the slowest of ${SAMPLES}`, Math.max(...first), "ms", { atMost: 1000 });

  const held = Math.ceil(BANS_HELD * bench.scale);
  const data = Array.from(
    { length: held - SAMPLES },
    (_, serial) => `banid ${idOf(SAMPLES + serial)} "Cheater ${serial}" "Cheating" -1\n`,
  ).join("");
  const importMs = await timed(async () => {
    await garrison.discord.confirmed(OWNER, "bans import", { file: { name: "bans.cfg", data } });
    await until("the import is on every server", async () => {
      const [row] =
        await database.sql`select count(*)::int as marks from sanction_marks where held and not sending`;
      return row?.marks === held * SERVERS;
    });
  });
  bench.report(`import of ${held - SAMPLES} bans, confirmed on ${SERVERS} servers`, importMs / 1000, "s");

  const ours = await timeBans(garrison, held);
  await garrison.stop();

  const sockets = await consoles();
  const bare: number[] = [];
  for (let turn = 0; turn < SAMPLES; turn += 1) {
    const commands = [`banid ${idOf(held + SAMPLES + turn)} "a" "Cheating" -1`, "server.writecfg", "bans"];
    const sendAll = async (socket: (typeof sockets)[number]): Promise<void> => {
      for (const command of commands) await socket.send(command, MINUTE);
    };
    bare.push(await timed(() => Promise.all(sockets.map(sendAll))));
  }
  for (const socket of sockets) socket.close();

  bench.report("bare sockets that ban, save and list, median", percentile(bare, 0.5), "ms");
  bench.report(
    `/ban confirmed on ${SERVERS} servers that hold ${held} each, median`,
    percentile(ours, 0.5),
    "ms",
    { atMost: 1000 },
  );
  bench.report(`the slowest of ${SAMPLES}`, Math.max(...ours), "ms", { atMost: 1000 });
  bench.report("ratio of the medians", percentile(ours, 0.5) / percentile(bare, 0.5), "×");
}
