import { Agent, get } from "node:http";
import type { Sql } from "postgres";
import { freePort } from "../src/core/ports.ts";
import { OWNER } from "../test/support/discord/guild.ts";
import { type Bench, percentile, type RunningGarrison, timed } from "./support/bench.ts";

const SECRET = "secret-of-the-benchmark";
const FIRST_ID = 76_561_190_000_000_000n;
const NAMES_TYPED = 150;
const LOOK_UPS = 5000;
const WORDS = (
  "the dark big lil mr king rust scrap wolf fox bear ghost sniper toxic pro noob shadow fire ice night " +
  "red blue raid salty sulfur stone metal roof door camper farmer chad alex max ivan ninja zero omega " +
  "ka ri to mi zu la ne vo shi an or el ix us ba do волк кот 小 龙"
).split(" ");

/** Names are two or three of a few words, so far more of them are alike than on a real server. A third have two. */
async function fill(sql: Sql, count: number): Promise<void> {
  const word = sql`(${WORDS}::text[])[1 + floor(random() * ${WORDS.length})]`;
  await sql.begin(async (tx) => {
    const indexes =
      await tx`select indexname, indexdef from pg_indexes where tablename = 'player_names' and indexdef not like '%UNIQUE%'`;
    for (const { indexname } of indexes) await tx`drop index ${tx(indexname)}`;
    await tx`select setseed(0.5), set_config('maintenance_work_mem', '256MB', true)`;
    const name = tx`initcap(${word}) || ${word} || case when random() < 0.7 then initcap(${word}) else '' end
      || case when random() < 0.4 then floor(random() * 1000)::text else '' end`;
    await tx`
      insert into players select (${String(FIRST_ID)}::bigint + n)::text, ${name}, now() - interval '1 year', now() - random() * interval '1 year'
      from generate_series(1, ${count}) as n`;
    await tx`
      insert into player_names select id, name, lower(name), last_seen_at
      from (select id, name, last_seen_at from players union all select id, ${name}, first_seen_at from players where id::bigint % 3 = 0) as named
      on conflict do nothing`;
    await tx`
      insert into cases (at, kind, player_id, player_name, reason, actor, source)
      select now(), 'ban', id, name, 'Cheating', '{"kind":"system","id":"bench","name":"bench"}', 'import' from players`;
    for (const { indexdef } of indexes) await tx.unsafe(indexdef);
  });
  await sql`vacuum analyze`;
  await sql`checkpoint`;
}

/** Every keystroke of a name, from its start and from its middle, and then with a slip that matches nobody. */
function keystrokesOf(name: string): string[] {
  const typed = (text: string): string[] => Array.from(text, (_, index) => text.slice(0, index + 1));
  return ["", ...typed(name), ...typed(name.slice(3)), `${name}q`];
}

async function autocomplete(bench: Bench, sql: Sql, { discord }: RunningGarrison): Promise<void> {
  const names = await sql<
    { name: string }[]
  >`select name from player_names order by md5(player_id || name) limit ${NAMES_TYPED}`;
  const samples: number[] = [];
  for (const { name } of names) {
    for (const player of keystrokesOf(name)) {
      const complete = async (): Promise<void> => {
        const found = await discord.complete(OWNER, "whois", { player });
        const findable = player.length < 3 ? name.startsWith(player) : name.includes(player);
        if (findable && found.length === 0) throw new Error(`Nobody was found for ${player}`);
      };
      samples.push(await timed(complete));
    }
  }
  const scans: number[] = [];
  for (const { name } of names.slice(0, 10))
    scans.push(await timed(() => sql`select * from player_names where name ilike ${`%${name}%`} limit 25`));
  bench.report("a plain ILIKE for a whole name, median", percentile(scans, 0.5), "ms");
  bench.report(`autocomplete over ${samples.length} keystrokes, median`, percentile(samples, 0.5), "ms");
  bench.report("autocomplete, p99", percentile(samples, 0.99), "ms", { atMost: 50 });
  bench.report("its p99 against the plain median", percentile(samples, 0.99) / percentile(scans, 0.5), "×");
}

async function banLookUp(bench: Bench, { url }: RunningGarrison, count: number): Promise<void> {
  const agent = new Agent({ keepAlive: true });
  const ask = (path: string, status: number): Promise<void> =>
    new Promise((resolve, reject) => {
      get(url + path, { agent }, (response) => {
        if (response.statusCode !== status) reject(new Error(`${path} answered ${response.statusCode}`));
        response.resume().on("end", resolve);
      }).on("error", reject);
    });
  const [ours, bare]: [number[], number[]] = [[], []];
  for (let turn = 0; turn < LOOK_UPS; turn += 1) {
    // The upper half of these ids are not banned.
    const serial = 1 + ((turn * 104_729) % (2 * count));
    ours.push(
      await timed(() => ask(`/v1/bans/${SECRET}/${FIRST_ID + BigInt(serial)}`, serial <= count ? 200 : 404)),
    );
    bare.push(await timed(() => ask("/healthz", 200)));
  }
  agent.destroy();
  bench.report("/healthz, median", percentile(bare, 0.5), "ms");
  bench.report("ban look-up over HTTP, median", percentile(ours, 0.5), "ms");
  bench.report("ratio", percentile(ours, 0.5) / percentile(bare, 0.5), "×");
  bench.report("ban look-up, p99", percentile(ours, 0.99), "ms", { atMost: 10 });
}

/** Name autocomplete through Discord, and Rust's centralised bans, with a million players who are all banned. */
export default async function lookUps(bench: Bench): Promise<void> {
  const count = Math.ceil(1_000_000 * bench.scale);
  const database = await bench.database();
  await fill(database.sql, count);
  const rcon = { port: await freePort(), password: "bench-password" };
  const main = { game: "rust", rcon, moderation: { bansSecret: SECRET, copyBans: false } };
  const garrison = await bench.garrison(database, { servers: { main } });
  console.log(`  ${count.toLocaleString("en-US")} players and bans`);
  await autocomplete(bench, database.sql, garrison);
  await banLookUp(bench, garrison, count);
}
