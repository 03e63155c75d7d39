import { once } from "node:events";
import { createServer } from "node:http";
import type { AddressInfo } from "node:net";
import { text as textOf } from "node:stream/consumers";
import { beforeAll, expect, test } from "vitest";
import { CONSOLE } from "../../src/core/actor.ts";
import { DAY } from "../../src/core/clock.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { thisSuite } from "../support/scope.ts";
import { batch, crash, event, post } from "./support.ts";

const [suite, clock] = [thisSuite(), new TestClock()];
const posthog = { down: true, tries: 0, taken: [] as string[] };
let garrison: Garrison;

beforeAll(async () => {
  const server = createServer(async (request, response) => {
    const body = await textOf(request);
    posthog.tries += 1;
    const status = posthog.down ? 503 : body.includes("poison") || request.url !== "/batch/" ? 400 : 200;
    if (status === 200) posthog.taken.push(body);
    response.writeHead(status).end();
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  suite(() => server.close().closeAllConnections());
  const host = `http://127.0.0.1:${(server.address() as AddressInfo).port}`;
  const applicants = {
    ...{
      usage: {},
      crashes: { channel: CHANNELS.chat },
      flood: { channel: CHANNELS.announcements },
      brief: { retention: "3d" },
    },
    forwarded: { posthog: { apiKey: "phc_server_side", host } },
  };
  garrison = await startGarrison({ telemetry: { applicants } }, { clock }, suite);
});

const send = (applicant: string, ...events: (object | string)[]) =>
  post(garrison.url, batch(applicant, events));
const daysAgo = (days: number) => ({ timestampUtc: new Date(Date.now() - days * DAY).toISOString() });
const who = (install: string, session: string, rest = {}) => ({
  anonymous_install_id: install,
  session_id: session,
  ...rest,
});

async function run(command: string, options: Record<string, string | number> = {}) {
  return (await garrison.discord.command(ADMIN, `telemetry ${command}`, options)).message.text;
}

async function rollups(applicant: string) {
  const { sql } = garrison.foundation;
  const tables = ["telemetry_totals", "telemetry_sessions", "telemetry_installs"];
  return Promise.all(
    tables.map(async (table) => [
      ...(await sql`select t::text from ${sql(table)} t where applicant = ${applicant} order by 1`),
    ]),
  );
}

test("reports count installs, sessions and versions, and agree with a rebuild, also after an erasure", async () => {
  const applicant = "usage";
  const inventory = {
    payload: {
      base_payload: {
        mods: [
          { id: "other", version: "9" },
          { id: "Usage", version: "1.10.0" },
        ],
      },
    },
  };
  await send(
    applicant,
    event(applicant, who("ann", "a1", { mod_version: "1.9.0" }), daysAgo(2)),
    event(applicant, who("ann", "a2"), inventory),
  );
  await run("installs", { applicant });
  await send(
    applicant,
    crash(applicant, "Draw", who("ann", "a2")),
    event(
      applicant,
      who("bob", "b1", { mod_version: "1.9.0", heroes: ["rogue", "=mage"], floor: 12, odd: "\0" }),
    ),
  );

  const overview = await run("overview", { applicant });
  for (const pattern of [/Installs\W+2 \(2 new\)/, /Sessions\W+3/, /Events\W+4/, /Mod\.Draw`: 1 time/])
    expect(overview).toMatch(pattern);
  expect(await run("installs", { applicant })).toMatch(/`ann` `1.10.0`.* 3 events, 1 error, 2 sessions/);
  expect(await run("sessions", { applicant, install: "ann" })).toContain("2 sessions");
  expect(await run("versions", { applicant })).toMatch(
    /`1.10.0` 1 install, 1 session, 0%.*\n`1.9.0` 2 installs, 2 sessions, 100%/,
  );
  expect(await run("error", { id: 1 })).toContain("1.10.0");
  for (const [property, value, found] of [
    ["heroes", "=mage", 1],
    ["floor", "12", 1],
    ["floor", "1", 0],
    ["session_id", "a2", 2],
    ["x' or ''='", "%", 0],
  ] as const)
    expect(await run("search", { applicant, property, value })).toContain(`${found} event`);

  const counted = await rollups(applicant);
  await garrison.foundation
    .sql`update telemetry_events set install = null, error = null where applicant = ${applicant}`;
  expect(await run("rebuild", { applicant })).toBe("Rebuilt from 4 events.");
  expect(await rollups(applicant)).toEqual(counted);

  await send(
    applicant,
    event(applicant, who("ann", "a3")),
    event(applicant, who("ann", "a3"), { schema: "v9" }),
  );
  const erased = await garrison.discord.confirmed(ADMIN, "telemetry erase", { install: "ann" });
  expect(erased.message.text).toContain("4 events, 1 in quarantine");
  expect(await run("errors", { applicant })).toContain("0 open errors");
  const left = await rollups(applicant);
  expect(await run("rebuild", { applicant })).toBe("Rebuilt from 1 event.");
  expect(await rollups(applicant)).toEqual(left);
});

test("an export holds events as they were sent, and a spreadsheet finds no formula in it", async () => {
  const { exports } = garrison.services.telemetry;
  const raw = JSON.stringify(event("usage", who("=cmd()", "x"), { payload: "HOLE" })).replace(
    '"HOLE"',
    "1e999",
  );
  await send("usage", raw);
  const order = { applicant: "usage", install: "=cmd()" };
  expect(String((await exports.write(CONSOLE, { ...order, format: "ndjson" })).file.data)).toBe(`${raw}\n`);
  expect(String((await exports.write(CONSOLE, { ...order, format: "csv" })).file.data)).toContain(
    ",'=cmd(),",
  );
  expect(await run("export", { ...order, after: "0".repeat(32) })).toContain("Exported 1 event.");
  expect(await run("export", { ...order, after: "f".repeat(32) })).toContain("No event matches");
});

test("a new error, a spike and a return in a newer version are each announced once", async () => {
  const { discord } = garrison;
  const fail = (version: string, count = 1) =>
    send(
      "crashes",
      ...Array.from({ length: count }, () => crash("crashes", "Shuffle", { mod_version: version })),
    );
  const alerts = () => discord.messagesIn(CHANNELS.chat);
  await fail("1.0.0", 2);
  await eventually(() => expect(alerts()[0]?.text).toMatch(/New error: crashes.*Mod\.Shuffle.*is missing/s));
  await fail("1.0.0", 30);
  await eventually(() => expect(alerts()[1]?.text).toMatch(/Error spike.*32 times/s));
  await fail("1.1.0", 30);

  const shown = await discord.press(ADMIN, alerts()[0] ?? expect.fail(), "Show in full");
  expect(shown.message.text).toContain("62 times, on 1 install");
  expect((await discord.press(MEMBER, shown.message, "Resolve")).message.text).toContain("telemetry.resolve");
  expect((await discord.press(ADMIN, shown.message, "Resolve")).message.text).toContain("newer than `1.1.0`");
  await fail("1.1.0");
  expect(await run("errors", { applicant: "crashes" })).toContain("0 open errors");
  for (const _ of [1, 2]) {
    await fail("1.2.0");
    expect(await run("errors", { applicant: "crashes" })).toContain("1 open error");
  }
  await send("crashes", crash("crashes", "Last"));
  await eventually(() => expect(alerts().at(-1)?.text).toContain("Mod.Last"));
  expect(alerts().map(({ text }) => /^(.*): crashes/m.exec(text)?.[1])).toEqual([
    "New error",
    "Error spike",
    "A resolved error is back",
    "New error",
  ]);
});

test("a flood of new errors does not flood the channel", async () => {
  await send("flood", ...Array.from({ length: 40 }, (_, index) => crash("flood", `Method${index}`)));
  await eventually(() =>
    expect(garrison.discord.textIn(CHANNELS.announcements)).toContain("more new errors"),
  );
  expect(garrison.discord.messagesIn(CHANNELS.announcements)).toHaveLength(21);
});

test("forwarding outlasts an outage and an event that PostHog refuses, and intake does not wait for it", async () => {
  const big = JSON.stringify(event("forwarded", { id: "HOLE" })).replace('"HOLE"', "76561198000000001");
  expect(
    (await send("forwarded", big, event("forwarded", {}, { eventName: "poison" }), event("forwarded")))
      .status,
  ).toBe(200);
  await eventually(() => expect(posthog.tries).toBeGreaterThan(0));
  posthog.down = false;
  await send("forwarded", big);
  await eventually(async () =>
    expect(await garrison.foundation.sql`select from telemetry_forwarding`).toHaveLength(0),
  );
  const bodies = posthog.taken.map((body) => JSON.parse(body));
  const capture = { event: "session_start", distinct_id: "install-a", uuid: expect.any(String) };
  expect(bodies.flatMap((body) => body.batch)).toMatchObject([capture, capture]);
  expect(bodies[0].api_key).toBe("phc_server_side");
  expect(posthog.taken.join()).toContain("76561198000000001");
});

test("long events and misleading keys are searched, exported and forwarded whole", async () => {
  const [applicant, long] = ["forwarded", "x".repeat(1_500_000)];
  const odd = { isLosslessNumber: true, toString: 1 };
  const events = [long, odd, long, long].map((payload) => event(applicant, who("long", "l"), { payload }));
  [posthog.down, posthog.taken] = [false, []];
  await send(applicant, ...events);
  const forwarded = () => posthog.taken.flatMap((body) => JSON.parse(body).batch);
  await eventually(() => expect(forwarded().length).toBe(4));
  expect(posthog.taken.length).toBeGreaterThan(1);
  expect(forwarded().filter(({ properties }) => properties.payload === long)).toHaveLength(3);

  const value = String(events[2]?.properties.serial);
  expect(await run("search", { applicant, property: "serial", value })).toContain("1 event");
  const order = { applicant, install: "long", format: "ndjson" } as const;
  const { file } = await garrison.services.telemetry.exports.write(CONSOLE, order);
  const lines = new Set(String(file.data).split("\n"));
  expect(events.map((each) => lines.has(JSON.stringify(each)))).toEqual([true, true, true, true]);
});

test("retention drops one applicant's old days, and a stray joins its day when that comes", async () => {
  const { sql, housekeeping } = garrison.foundation;
  // Moving the clock would start a sweep of its own, whose locks can put a new partition off.
  await housekeeping.stop();
  const kept = async (applicant: string) =>
    (await sql`select from telemetry_events where applicant = ${applicant}`).length;
  const early = event("brief", who("early", "e"), daysAgo(-5));
  await send("brief", crash("brief", "Old"), event("brief", {}, daysAgo(400)), "1");
  await send("usage", event("usage"));
  const others = await kept("usage");
  await run("errors", { applicant: "brief" });
  await housekeeping.sweep();
  expect(await kept("brief")).toBe(2);
  clock.advance(3 * DAY);
  await send("brief", early);
  await run("errors", { applicant: "brief" });
  clock.advance(2 * DAY);
  await send("brief", early);
  await housekeeping.sweep();
  expect([await kept("brief"), await kept("usage")]).toEqual([1, others]);
  expect(await sql`select from telemetry_events_strays`).toHaveLength(0);
  expect(await run("overview", { applicant: "brief" })).toContain("1 event kept in all, 0 in quarantine");
  expect(await run("errors", { applicant: "brief" })).toContain("0 open errors");
});
