import { readFileSync } from "node:fs";
import { gzipSync } from "node:zlib";
import { Ajv2020 } from "ajv/dist/2020.js";
import addFormats from "ajv-formats";
import { beforeAll, describe, expect, test } from "vitest";
import { parse } from "yaml";
import { DAY, MINUTE } from "../../src/core/clock.ts";
import { freePort } from "../../src/core/ports.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { thisSuite } from "../support/scope.ts";
import { batch, crash, event, post } from "./support.ts";

const MOD = "author.mod";
const [suite, clock] = [thisSuite(), new TestClock()];
let garrison: Garrison;

beforeAll(async () => {
  const applicants = { "Author.Mod": {}, guarded: { token: "open-sesame" }, limited: { rateLimit: 2 } };
  const servers = { main: { game: "rust", rcon: { port: await freePort(), password: "unused-password" } } };
  garrison = await startGarrison({ servers, telemetry: { maxBodyMb: 1, applicants } }, { clock }, suite);
});

const send = (...events: (object | string)[]) => post(garrison.url, batch(MOD, events));
const from = (install: string, rest = {}) => event(MOD, { anonymous_install_id: install }, rest);

async function stored(install: string) {
  const rows = await garrison.foundation.sql`select raw from telemetry_events where install = ${install}`;
  return rows.map(({ raw }) => raw);
}

test("a resent or grown batch stores each event once, however it is spelt, even days later", async () => {
  const first = from("resender");
  const twin = { ...first, payload: { differs: true } };
  await Promise.all([send(first, first), send(first), send(twin, first)]);
  clock.advance(9 * DAY);
  const respelt = JSON.stringify(Object.fromEntries(Object.entries(first).reverse()), null, 2);
  const grown = await post(garrison.url, batch("AUTHOR.MOD", [respelt, twin, from("resender")]));
  expect(grown).toMatchObject({ status: 200, body: { ok: true, accepted: 3, rejected: 0 } });
  expect(await stored("resender")).toHaveLength(3);
});

test("any JSON is stored as it was written", async () => {
  const shell = JSON.stringify(from("odd", { eventName: "nul\0\ud800\x1e", payload: "HOLE" }));
  const payloads = [
    ...['"\\u0000 é 😀"', '"\\ud800"', '"\\ud801"', "1e999", "2e999", "9007199254740992", "9007199254740993"],
    ...['{"a":1.0,\n"a":-0,"__proto__":{}}', "null", `${"[".repeat(200)}${"]".repeat(200)}`],
  ];
  const texts = payloads.map((payload) => shell.replace('"HOLE"', payload));
  expect((await send(...texts)).body).toMatchObject({ accepted: texts.length, rejected: 0 });
  expect((await stored("odd")).sort()).toEqual(texts.sort());
});

test("a byte-order mark, UTF-16, gzip and any clock are taken", async () => {
  const body = (timestampUtc: string) => batch(MOD, [from("encodings", { timestampUtc })]);
  await post(garrison.url, `\uFEFF${body("0001-01-01T00:00:00Z")}`, { "content-type": "text/plain" });
  await post(garrison.url, Buffer.from(`\uFEFF${body("9999-12-31T23:59:59Z")}`, "utf16le"));
  await post(garrison.url, gzipSync(body("1969-12-31T00:00:00-05:00")), { "content-encoding": "gzip" });
  expect(await stored("encodings")).toHaveLength(3);
});

test("a bad event is quarantined once with its reason, and the rest are accepted", async () => {
  const faults = [
    { schema: "ritsulib.telemetry.v2" },
    { applicantId: "guarded" },
    { timestampUtc: "yesterday" },
  ];
  const events = [...faults.map((fault) => from("mixed", fault)), "null", from("mixed")];
  for (const _ of ["sent", "resent"])
    expect((await send(...events)).body).toEqual({ ok: true, accepted: 1, rejected: 4 });
  const { text } = (await garrison.discord.command(ADMIN, "telemetry quarantine", { applicant: MOD }))
    .message;
  for (const words of [
    "4 events in",
    "schema must be",
    "another applicant: guarded",
    "not a date and time: yesterday",
  ])
    expect(text).toContain(words);
  expect(await stored("mixed")).toHaveLength(1);

  const replayed = await garrison.discord.command(ADMIN, "telemetry replay", { applicant: MOD });
  expect(replayed.message.text).toBe("Accepted 1 event. In quarantine: 3 events.");
  expect(await stored("mixed")).toHaveLength(2);
  const unknown = await garrison.discord.command(ADMIN, "telemetry replay", { applicant: MOD, id: 999 });
  expect(unknown.message.text).toContain("There is no event 999 in quarantine");
});

const huge = batch(MOD, [from("refused", { payload: "x".repeat(1_100_000) })]);
const REFUSALS: [string, number, () => Parameters<typeof post>[1], Record<string, string>?][] = [
  ["invalid_json", 400, () => ""],
  ["invalid_json", 400, () => batch(MOD, [from("refused"), "{oops}"])],
  ["invalid_json", 400, () => Buffer.from([0x7b, 0xff, 0x7d])],
  ["invalid_json", 400, () => "{}", { "content-encoding": "gzip" }],
  ["invalid_schema", 400, () => "[]"],
  ["invalid_schema", 400, () => batch(MOD, [])],
  ["invalid_schema", 400, () => batch(MOD, [from("refused")]).replace("batch.v1", "batch.v2")],
  ["invalid_schema", 400, () => "[".repeat(500_000)],
  ["invalid_applicant", 400, () => batch("stranger", [from("refused")])],
  ["too_many_events", 400, () => batch(MOD, Array(1001).fill(from("refused")))],
  ["unauthorized", 401, () => batch("guarded", [from("refused")]), { authorization: "Bearer wrong" }],
  ["payload_too_large", 413, () => huge],
  ["payload_too_large", 413, () => new Blob([huge]).stream()],
  ["payload_too_large", 413, () => gzipSync(huge), { "content-encoding": "gzip" }],
];

test.each(REFUSALS)(
  "a wrong batch gets %s, and nothing is stored (%#)",
  async (error, status, body, headers) => {
    expect(await post(garrison.url, body(), headers)).toMatchObject({
      status,
      body: { error, message: expect.any(String) },
    });
    expect(await stored("refused")).toEqual([]);
  },
);

test("a token opens its applicant, and a rate limit passes", async () => {
  const authorised = await post(garrison.url, batch("guarded", [event("guarded")]), {
    authorization: "Bearer open-sesame",
  });
  expect(authorised.status).toBe(200);
  const limited = () => post(garrison.url, batch("limited", [event("limited")]));
  const [, second, third] = [await limited(), await limited(), await limited()];
  expect([second.status, third.status, third.body.error]).toEqual([200, 429, "rate_limited"]);
  expect(Number(third.headers.get("retry-after"))).toBeGreaterThan(0);
  clock.advance(MINUTE);
  expect((await limited()).status).toBe(200);
});

test.each([
  "update telemetry_events set raw = '{}'",
  "delete from telemetry_events",
  "truncate telemetry_events",
])("Postgres refuses to %s", async (statement) => {
  await send(from("kept"));
  await expect(garrison.foundation.sql.unsafe(statement)).rejects.toThrow("append-only");
});

test("metrics cover servers, commands, the outbox and intake, and need a token behind a proxy", async () => {
  await send(from("measured"));
  await garrison.discord.command(ADMIN, "status");
  const text = await (await fetch(`${garrison.url}/metrics`)).text();
  expect(text).toContain('garrison_server_up{server="main"} 0');
  expect(text).toContain('garrison_command_duration_seconds_count{command="/status",outcome="ok"} 1');
  expect(text).toContain("garrison_operations_running 0");
  expect(text).toMatch(/^process_resident_memory_bytes [1-9]/m);
  expect(text).toMatch(/^garrison_outbox_pending \d+$/m);
  expect(text).toMatch(/^garrison_ingest_events_total{applicant="author.mod",outcome="accepted"} [1-9]/m);
  const proxied = async (token: string) => {
    const headers = { "x-forwarded-for": "192.0.2.1", authorization: `Bearer ${token}` };
    return (await fetch(`${garrison.url}/metrics`, { headers })).status;
  };
  expect([await proxied("wrong"), await proxied(garrison.services.tokens.consoleToken)]).toEqual([401, 200]);
});

async function openApi() {
  return (await fetch(`${garrison.url}/openapi.json`)).json();
}

test("the OpenAPI document describes the routes", async () => {
  const { paths } = await openApi();
  const own = ["/healthz", "/readyz", "/metrics", "/openapi.json", "/v1/commands", "/v1/ingest"];
  expect(Object.keys(paths)).toEqual(expect.arrayContaining(own));
  const { schema } = paths["/v1/ingest"].post.requestBody.content["application/json"];
  const valid = addFormats(new Ajv2020()).compile(schema);
  const batches = [batch(MOD, [from("x")]), batch(MOD, [from("x", { properties: 1 })])];
  expect(batches.map((each) => valid(JSON.parse(each)))).toEqual([true, false]);
});

if (process.env.REFERENCE_DATA)
  describe("RitsuLib's published contract", () => {
    const published = (name: string) =>
      readFileSync(`${process.env.REFERENCE_DATA}/ritsulib/${name}`, "utf8");
    const ajv = addFormats(new Ajv2020({ strict: false }));

    test("an event is accepted exactly if its schema takes it, and every reply is one that it lists", async () => {
      const { paths, components } = parse(published("openapi.yaml"));
      const expectListed = ({ status, body }: Awaited<ReturnType<typeof post>>) => {
        const { schema } = paths["/v1/ingest"].post.responses[status].content["application/json"];
        expect(ajv.validate({ ...schema, components }, body), JSON.stringify(body)).toBe(true);
      };
      ajv.addSchema(JSON.parse(published("telemetry-event.schema.json")));
      const validBatch = ajv.compile(JSON.parse(published("telemetry-batch.schema.json")));
      const sound = crash(MOD, "Draw");
      const changed = [...Object.keys(sound), "extra"].flatMap((key) =>
        [undefined, null, "", 7, [], {}, "2026-05-19T00:00:00Z"].map((value) => ({ ...sound, [key]: value })),
      );
      for (const each of [sound, ...changed]) {
        const reply = await send(each);
        const expected = validBatch(JSON.parse(batch(MOD, [each]))) && each.applicantId === MOD;
        expect(reply.body.accepted, JSON.stringify(each)).toBe(Number(expected));
        expectListed(reply);
      }
      for (const [, , body, headers] of REFUSALS) expectListed(await post(garrison.url, body(), headers));
    });
  });
