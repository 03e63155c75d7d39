import { hash } from "node:crypto";
import { DAY, MINUTE } from "../../../core/clock.ts";
import { BATCH_SCHEMA, EVENT_SCHEMA } from "../../../services/telemetry/intake/contract.ts";
import type { Scene } from "../scene.ts";

const MOD = "demo.card-tweaks";
const DAYS = 30;

const CRASH = {
  type: "System.NullReferenceException",
  message: "Object reference not set to an instance of an object.",
  stack_trace:
    "   at CardTweaks.Deck.Reshuffle(Pile pile) in <local-path>:line 88\n   at CardTweaks.Turn.Begin() in <local-path>:line 21",
};

/** A month in which the mod gains players, and whose last release crashes for one in three of them. */
function sessionOf(player: number, daysAgo: number, now: number): object[] {
  const version = daysAgo < 3 ? "1.3.0" : "1.2.1";
  const event = (eventName: string, minutes: number, payload: object): object => ({
    ...{
      schema: EVENT_SCHEMA,
      applicantId: MOD,
      eventName,
      requestId: "demo",
      category: "BasicUsage",
      payload,
    },
    timestampUtc: new Date(now - daysAgo * DAY + (minutes - 10) * MINUTE).toISOString(),
    properties: {
      anonymous_install_id: hash("sha256", `${player}`).slice(0, 32),
      session_id: hash("sha256", `${player} ${daysAgo}`).slice(0, 32),
      platform: player % 4 === 0 ? "Linux" : "Windows",
      mod_version: version,
    },
  });
  const crashes = version === "1.3.0" && player % 3 === 0;
  return [
    event("session_start", 0, {}),
    ...(crashes ? [event("exception", 7, { applicant_payload: { exception: CRASH } })] : []),
  ];
}

export const telemetry: Scene = {
  hints: ["/telemetry overview"],
  async prepare({ config }) {
    config.set(["telemetry", "applicants", MOD, "spikeMinimum"], 50);
    return undefined;
  },
  async open({ services, foundation }) {
    const now = foundation.clock.now().getTime();
    const events = Array.from({ length: DAYS }, (_, daysAgo) =>
      Array.from({ length: 36 - daysAgo + ((daysAgo * 5) % 7) }, (_, player) =>
        sessionOf(player, daysAgo, now),
      ),
    ).flat(2);
    const body = JSON.stringify({ schema: BATCH_SCHEMA, applicant_id: MOD, events });
    await services.telemetry.intake.receive(Buffer.from(body), undefined);
  },
};
