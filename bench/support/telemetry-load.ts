import { hash } from "node:crypto";
import { Agent, request } from "node:http";

export const MOD = "author.some-mod";

const INSTALLS = 5000;
const EVENTS_PER_SESSION = 20;
const ONE_ERROR_IN = 50;

const idOf = (seed: string): string => hash("md5", seed);

/** All the properties that RitsuLib adds to every event, which make it about a kilobyte. */
const USUAL = JSON.stringify({
  ritsulib_version: "0.5.11",
  ritsulib_informational_version: "0.5.11+8a2eb7c",
  ritsulib_build_channel: "release",
  ritsulib_build_configuration: "Release",
  applicant_id: MOD,
  owner_mod_id: MOD,
  applicant_display_name: "Some Mod",
  platform: "Windows",
  os_name: "Windows",
  os_version: "Microsoft Windows NT 10.0.26100.0",
  process_architecture: "X64",
  dotnet_runtime: ".NET 9.0.7",
  game_version: "0.107.1",
  game_release_label: "v0.107.1",
  game_language: "eng",
  mod_version: "1.4.2",
}).slice(1, -1);

function crashOf(serial: number): string {
  const frames = ["Deck.Draw", "Turn.Begin", "Combat.Advance", `Card${serial % 7}.Play`].map(
    (method) => `   at SomeMod.${method}(Int32 count) in <local-path>:line ${serial % 300}`,
  );
  const exception = {
    type: "System.NullReferenceException",
    message: "Not set",
    stack_trace: frames.join("\n"),
  };
  return JSON.stringify({ exception });
}

let sent = 0;

/** As the JSON array of one batch. Time and payload vary between events, and a session's events follow one another. */
export function freshEvents(count: number): string {
  const now = new Date().toISOString().slice(0, -1);
  let who = "";
  const events = Array.from({ length: count }, () => {
    const serial = sent++;
    const time = `${now}${1000 + (serial % 9000)}+00:00`;
    const session = Math.floor(serial / EVENTS_PER_SESSION);
    if (who === "" || serial % EVENTS_PER_SESSION === 0)
      who = `"anonymous_install_id":"${idOf(`install ${session % INSTALLS}`)}","session_id":"${idOf(`session ${session}`)}"`;
    const [name, payload] =
      serial % ONE_ERROR_IN === 0
        ? ["exception", crashOf(serial)]
        : ["card_played", `{"card":"strike","turn":${serial % 30}}`];
    const head = `"schema":"ritsulib.telemetry.v1","applicantId":"${MOD}","eventName":"${name}","requestId":"usage","category":"Custom"`;
    return `{${head},"timestampUtc":"${time}","properties":{${who},${USUAL},"serial":${serial}},"payload":{"applicant_payload":${payload}}}`;
  });
  return `[${events.join()}]`;
}

const agent = new Agent({ keepAlive: true });

/** Rejects unless the batch is acknowledged. */
export function sendBatch(url: string, count: number): Promise<void> {
  const body = `{"schema":"ritsulib.telemetry.batch.v1","applicant_id":"${MOD}","events":${freshEvents(count)}}`;
  return new Promise((resolve, reject) => {
    const options = { method: "POST", agent, headers: { "content-type": "application/json" } };
    request(`${url}/v1/ingest`, options, (response) => {
      if (response.statusCode !== 200) reject(new Error(`${url} answered ${response.statusCode}`));
      response.on("end", resolve).resume();
    })
      .on("error", reject)
      .end(body);
  });
}

/** Keeps `senders` calls under way for `ms`, and returns how many were made and how long that took. */
export async function flood(
  senders: number,
  ms: number,
  send: () => Promise<unknown>,
): Promise<{ calls: number; ms: number }> {
  const began = performance.now();
  let calls = 0;
  const sender = async (): Promise<void> => {
    for (; performance.now() - began < ms; calls += 1) await send();
  };
  await Promise.all(Array.from({ length: senders }, sender));
  return { calls, ms: performance.now() - began };
}
