import { MINUTE, systemClock, waitFor } from "../../src/core/clock.ts";
import type { Database } from "../../src/db/database.ts";
import { openWebRcon } from "../../src/rcon/webrcon.ts";
import { MEMBER } from "../../test/support/discord/guild.ts";
import type { Bench, RunningGarrison } from "./bench.ts";

const PASSWORD = "bench-password";

export interface PracticeFleet {
  readonly database: Database;
  readonly garrison: RunningGarrison;
  /** A bare socket to each server. */
  consoles(): Promise<Awaited<ReturnType<typeof openWebRcon>>[]>;
}

export async function until(what: string, holds: () => Promise<boolean>): Promise<void> {
  if (!(await waitFor(systemClock, holds, { timeoutMs: 2 * MINUTE })))
    throw new Error(`It never came true that ${what}`);
}

/** Practice servers with 20 players each, and a Garrison that is connected to them all. */
export async function practiceFleet(bench: Bench, count: number): Promise<PracticeFleet> {
  const args = [await bench.folder(), String(count), PASSWORD];
  const ports: number[] = JSON.parse(await bench.firstLineOf("game-servers.ts", args));
  const servers = ports.map((port, index) => [
    `s${index}`,
    { game: "rust", rcon: { port, password: PASSWORD } },
  ]);
  const database = await bench.database();
  const garrison = await bench.garrison(database, { servers: Object.fromEntries(servers) });
  await until("every server is connected", async () =>
    (await garrison.discord.command(MEMBER, "status")).text.startsWith(`${count} of`),
  );
  const deaf = { onLine(): void {}, onBadFrame(): void {} };
  const open = (port: number): ReturnType<typeof openWebRcon> =>
    openWebRcon({ host: "127.0.0.1", port, password: PASSWORD }, deaf, new AbortController().signal);
  return { database, garrison, consoles: () => Promise.all(ports.map(open)) };
}
