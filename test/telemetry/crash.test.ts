import { once } from "node:events";
import { readFile, writeFile } from "node:fs/promises";
import { request } from "node:http";
import { join } from "node:path";
import { json } from "node:stream/consumers";
import { setTimeout as pause } from "node:timers/promises";
import postgres from "postgres";
import { expect, test } from "vitest";
import { freePort, isListening } from "../../src/core/ports.ts";
import { EmbeddedPostgres } from "../../src/db/embedded/server.ts";
import { spawnCli } from "../support/cli.ts";
import { eventually } from "../support/eventually.ts";
import { toToml } from "../support/garrison.ts";
import { tempFolder, thisTest } from "../support/scope.ts";
import { batch, event, post } from "./support.ts";

/** Players as RitsuLib behaves: a batch that is not acknowledged is kept, and sent again with what came since. */
function players(url: string, count: number) {
  const load = { acknowledged: [] as number[], statuses: new Set<number>(), playing: true };
  const play = async (player: number) => {
    let queue: ReturnType<typeof event>[] = [];
    while (load.playing || queue.length > 0) {
      const fresh = load.playing && queue.length < 100 ? [1, 11, 100][player % 3] : 0;
      queue.push(
        ...Array.from({ length: fresh }, () => event("mod", { anonymous_install_id: `p${player}` })),
      );
      const reply = await post(url, batch("mod", queue)).catch(() => undefined);
      if (reply) load.statuses.add(reply.status);
      if (reply?.status === 200) {
        load.acknowledged.push(...queue.map(({ properties }) => properties.serial));
        queue = [];
      } else if (over) return;
      else await pause(100);
    }
  };
  let over = false;
  thisTest(() => {
    [load.playing, over] = [false, true];
  });
  const all = Promise.all(Array.from({ length: count }, (_, player) => play(player)));
  return {
    load,
    progress() {
      const before = load.acknowledged.length;
      return eventually(() => expect(load.acknowledged.length).toBeGreaterThan(before + 1000));
    },
    finish() {
      load.playing = false;
      return all;
    },
  };
}

/** Sends half a batch, and returns what sends the rest. */
async function halfSent(url: string, body: string) {
  const sending = request(`${url}/v1/ingest`, { method: "POST", headers: { expect: "100-continue" } });
  await once(sending, "continue");
  sending.write(body.slice(0, 50));
  return async () => json((await once(sending.end(body.slice(50)), "response"))[0]);
}

test.runIf(process.env.THOROUGH)(
  "through kill -9 of Garrison and of Postgres, and a drain, each acknowledged event is stored once",
  {
    timeout: 180_000,
  },
  async () => {
    const [folder, port] = [await tempFolder(), await freePort()];
    await writeFile(
      join(folder, "garrison.toml"),
      toToml({ http: { port }, telemetry: { applicants: { mod: {} } } }),
    );
    const embedded = await EmbeddedPostgres.prepare(join(folder, "data"), folder);
    thisTest(() => embedded.stop());
    const first = spawnCli({ folder }, ["start"]);
    const url = await first.url();
    const sql = postgres(await embedded.start(), { max: 1 });
    thisTest(() => sql.end({ timeout: 0 }));
    const { load, progress, finish } = players(url, 12);

    await progress();
    await first.stop("SIGKILL");
    const second = spawnCli({ folder }, ["start"]);
    await second.url();
    await progress();

    const lock = await readFile(join(embedded.placement.home, "cluster", "postmaster.pid"), "utf8");
    const backends = await sql`select pid from pg_stat_activity where backend_type <> 'autovacuum worker'`;
    for (const pid of [Number.parseInt(lock, 10), ...backends.map(({ pid }) => pid)]) killIfRunning(pid);
    await eventually(() => expect(second.output.stdout).toContain("Postgres is back"));
    await progress();
    await finish();
    expect([...load.statuses].sort()).toEqual([200, 500]);

    await eventually(async () => {
      const [counted] =
        await sql`select sum(count)::int as events from telemetry_totals where kind = 'events'`;
      expect(counted?.events).toBe(load.acknowledged.length);
    });

    const last = event("mod");
    const sendRest = await halfSent(url, batch("mod", [last]));
    second.child.kill("SIGTERM");
    await eventually(async () => expect(await isListening("127.0.0.1", port)).toBe(false));
    expect(await sendRest()).toEqual({ ok: true, accepted: 1, rejected: 0 });
    expect(await second.ended).toMatchObject({ code: 0 });

    const afterwards = postgres(await embedded.start(), { max: 1 });
    const rows =
      await afterwards`select (raw::json #>> '{properties,serial}')::int from telemetry_events order by 1`
        .values()
        .finally(() => afterwards.end());
    expect(rows.flat()).toEqual([...load.acknowledged.sort((a, b) => a - b), last.properties.serial]);
  },
);

/** A backend may notice that the server is dead, and be gone first. */
function killIfRunning(pid: number) {
  try {
    process.kill(pid, "SIGKILL");
  } catch (error) {
    expect(error).toMatchObject({ code: "ESRCH" });
  }
}
