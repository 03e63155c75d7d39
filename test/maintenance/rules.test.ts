import { describe, expect, test } from "vitest";
import { parseScheme } from "../../src/formats/update-scheme.ts";
import { parseWeekdayRule } from "../../src/formats/weekday-rule.ts";
import { decide, type Findings } from "../../src/services/updates/policy.ts";
import {
  dueWithUpdate,
  merge,
  occurrencesOf,
  recurrenceOf,
} from "../../src/services/wipes/calendar-rules.ts";
import { protocolIn } from "../../src/sources/frameworks.ts";
import { failureOf } from "../../src/sources/steamcmd.ts";

const [RUNNING, CHANGED] = ["2615.274.1", "2620.275.1"];

/** The build is from the instant 10. A new release is from 20, and the installed one from 5. */
function findings(game: Findings["game"]["state"], oxide: "current" | "s" | "c" | "u" | "vanilla"): Findings {
  const protocol = oxide === "u" ? undefined : oxide === "c" ? CHANGED : RUNNING;
  const current = oxide === "current";
  const latest = {
    framework: "oxide",
    version: "2.0.2",
    protocol,
    madeAt: current ? 5 : 20,
    assets: [],
  } as const;
  return {
    game: { state: game, installed: "1", latest: game === "unknown" ? undefined : { id: "2", at: 10 } },
    framework:
      oxide === "vanilla"
        ? undefined
        : { name: "oxide", state: current ? "current" : "newer", installed: "2.0.1", latest },
    protocol: RUNNING,
    inMonthlyWindow: false,
  };
}

describe("the update policy", () => {
  test.each([
    ["default", "current", "current", "none"],
    ["default", "current", "s", "oxide"],
    ["default", "current", "u", "oxide"],
    ["default", "current", "c", "wait"],
    ["default", "newer", "s", "game oxide"],
    ["default", "newer", "c", "game oxide monthly"],
    ["default", "newer", "u", "wait"],
    ["default", "newer", "current", "wait"],
    ["default", "newer", "vanilla", "game"],
    ["default", "unknown", "vanilla", "none"],
    ["default", "unknown", "s", "wait"],
    ["onlyProtocol", "newer", "current", "none"],
    ["onlyProtocol", "newer", "c", "game oxide monthly"],
    ["server=server", "newer", "current", "wait"],
    ["server=server", "newer", "s", "none"],
    ["server=oxide", "newer", "vanilla", "none"],
    ["oxide+server=server", "newer", "s", "game oxide"],
    ["oxide+server=oxide", "newer", "c", "wait"],
    ["oxide(e)=oxide", "current", "u", "oxide"],
    ["oxide(c)=oxide\nOxide (s) = Both", "current", "s", "oxide"],
  ] as const)("%j, with the game %s and Oxide %s: %s", (policy, game, oxide, expected) => {
    const scheme = parseScheme(policy);
    const rules = {
      onlyServerProtocolUpdate: policy === "onlyProtocol",
      scheme: "rules" in scheme ? scheme.rules : undefined,
    };
    const decision = decide(findings(game, oxide), rules);
    const words =
      decision.action === "install"
        ? [decision.build && "game", decision.release && "oxide", decision.monthly && "monthly"]
        : [decision.action];
    expect(words.filter(Boolean).join(" ")).toBe(expected);
  });

  test.each([
    "oxide()=oxide",
    "oxide(S)=oxide",
    "server+server=both",
    "server",
    "server=all",
    "carbon=both",
    "a=b=c",
  ])("the scheme line %s is invalid", (line) =>
    expect(parseScheme(`// note\nserver=server\n${line}`)).toEqual({
      fault: expect.stringContaining("line 3"),
    }),
  );
});

test.each([
  [
    "first thursday 19:00 Europe/London",
    "2027-03-01",
    ["2027-03-04T19:00", "2027-04-01T18:00", "2027-05-06T18:00"],
  ],
  ["every sunday 2:30", "2027-10-24", ["2027-10-24T00:30", "2027-10-31T00:30", "2027-11-07T01:30"]],
  ["every sunday 2:30", "2027-03-20", ["2027-03-21T01:30", "2027-03-28T01:00", "2027-04-04T00:30"]],
  [
    "every other Thu 19:00 from 2027-03-18",
    "2027-03-01",
    ["2027-03-18T18:00", "2027-04-01T17:00", "2027-04-15T17:00"],
  ],
  [
    "2nd and last friday at 18:00 UTC",
    "2027-01-01",
    ["2027-01-08T18:00", "2027-01-29T18:00", "2027-02-12T18:00"],
  ],
])("in Berlin, %s after %s", (text, after, expected) => {
  const recurrence = recurrenceOf(parseWeekdayRule(text) ?? expect.unreachable(), "Europe/Berlin");
  const occurrences = occurrencesOf({ recurrence, kind: "map", forced: false }, new Date(after), 3);
  expect(occurrences.map(({ at }) => at.toISOString().slice(0, 16))).toEqual(expected);
});

test.each([
  ["Success! App '258550' already up to date.", undefined],
  ["Error! App '258550' state is 0x202 after update job.", true],
  ["Error! App '258550' state is 0x606 after update job.", true],
  ["Error! App '258550' state is 0x6A6 after update job.", false],
  ["", false],
])("whether SteamCMD's %j is a lasting failure, whatever its exit code", (stdout, lasting) => {
  expect(failureOf({ code: 0, stdout, stderr: "" })?.lasting).toBe(lasting);
});

test("a protocol is told from a version", () => {
  const texts = ["Patch for July 13th Rust hotfix #5 (2631.286.1)", "Bump to 2.0.7529", "From 10.2631.286.1"];
  expect(texts.map(protocolIn)).toEqual(["2631.286.1", undefined, undefined]);
});

test.each([
  ["on time", "2027-04-01T18:00Z", "likely", ["monthly"]],
  ["so late that it meets the next wipe", "2027-04-02T07:00Z", "likely", ["monthly", "friday"]],
  ["days early, beside another wipe", "2027-03-29T12:00Z", "certain", ["monday", "monthly"]],
  ["days early, on a guess", "2027-03-29T12:00Z", "likely", undefined],
] as const)("a monthly update that comes %s leaves no second wipe on its heels", (_, now, monthly, rules) => {
  const coming = merge(
    Object.entries({ monday: "2027-03-29T18:00Z", monthly: "2027-04-01T18:00Z", friday: "2027-04-02T08:00Z" })
      .map(([rule, at]) => ({ rule, at: new Date(at), kind: "map" as const, forced: rule === "monthly" }))
      .filter(({ at, forced }) => forced || at > new Date(now)),
  );
  expect(dueWithUpdate(coming, new Date(now), monthly)?.parts.map(({ rule }) => rule)).toEqual(rules);
});
