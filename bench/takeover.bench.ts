import { LEASE_TERM } from "../src/cluster/lease-store.ts";
import { MINUTE, SECOND, systemClock, waitFor } from "../src/core/clock.ts";
import { MEMBER } from "../test/support/discord/guild.ts";
import { type Bench, type RunningGarrison, timed } from "./support/bench.ts";

const PASSWORD = "bench-password";

async function answersStatus({ discord }: RunningGarrison): Promise<boolean> {
  return discord.commands.length > 0 && (await discord.command(MEMBER, "status")).text.includes("20/100");
}

/** From the signal to the leader until the other node, connected to Discord and the game, answers /status. */
export default async function takeover(bench: Bench): Promise<void> {
  const database = await bench.database();
  const [port] = JSON.parse(
    await bench.firstLineOf("game-servers.ts", [await bench.folder(), "1", PASSWORD]),
  );
  const config = { servers: { main: { game: "rust", rcon: { port, password: PASSWORD } } } };
  let leader = await bench.garrison(database, config);
  for (const [fate, signal] of [
    ["stopped", "SIGTERM"],
    ["killed", "SIGKILL"],
    ["frozen", "SIGSTOP"],
  ] as const) {
    const follower = await bench.garrison(database, config);
    if (follower.discord.logins.length > 0) throw new Error("The follower leads already");
    leader.process.kill(signal);
    const ms = await timed(() =>
      waitFor(systemClock, () => answersStatus(follower), { timeoutMs: MINUTE, everyMs: 20 }),
    );
    leader.process.kill("SIGKILL");
    bench.report(`another node answers after the leader is ${fate}`, ms / SECOND, "s", { atMost: 10 });
    leader = follower;
  }
  bench.report("for comparison, the lease's term", LEASE_TERM / SECOND, "s");
}
