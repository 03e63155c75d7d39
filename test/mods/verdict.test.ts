import fc from "fast-check";
import { expect, test } from "vitest";
import { isRefusal } from "../../src/core/refusal.ts";
import { ModToml } from "../../src/formats/mod-toml/document.ts";
import { bypassesVerification } from "../../src/games/schedule1/permissions.ts";
import { rulesOf, switchWarnings } from "../../src/games/schedule1/policy.ts";
import { parseReport } from "../../src/games/schedule1/report.ts";
import { verdictOn } from "../../src/games/schedule1/verdict.ts";
import { compareModVersions } from "../../src/games/schedule1/version.ts";

test.each([
  ["1.2", "1.2.0", 0],
  ["v1.2.0", "0.2.0", 0],
  ["1.2.0+5", "1.2.0", -1],
  ["1.0-beta.10", "1.0-beta.2", -1],
  ["1.0-RC", "1.0-rc", 0],
  ["1.10", "1.9", 1],
  ["", "0", 0],
  ["1.2147483648", "1.0", 0],
])("version %j against %j is %i", (left, right, order) => {
  expect(compareModVersions(left, right)).toBe(order);
});

test("versions have one order", () => {
  const version = fc.string({ unit: fc.constantFrom(..."012.-+vb"), maxLength: 8 });
  fc.assert(
    fc.property(version, version, (a, b) => compareModVersions(a, b) + compareModVersions(b, a) === 0),
  );
});

const POLICY = `
[policy]
deniedClientModIds = [' Bad.Mod ']
deniedClientModNames = ['Wallhack']
deniedClientModHashes = ['DEAD']
[approvedUnpairedClientMods.any.label]
modId = 'nice.trees'
pinnedSha256 = ['aa']
[approvedUnpairedClientMods.second]
displayName = 'Unpinned'
[strictPinnedCompanionHashes.x]
modId = 'A.CORE'
pinnedSha256 = ['BB']
`;
const companion = { displayName: "Core", required: false, minVersion: "", pinnedSha256: [] };
const COMPANIONS = [
  { ...companion, modId: "z.map", displayName: "Map", minVersion: "2" },
  { ...companion, modId: "a.core", minVersion: "1.2", pinnedSha256: ["cc"] },
  { ...companion, modId: "A.Core", minVersion: "1.0", required: true },
];
const [STRICT, PAIRED] = ["strictClientModMode = true", "allowUnpairedClientMods = False"];

test.each([
  ["", "a.core@1.2, anything", "pass verification"],
  ["", "bad.mod, x, X", "Duplicate client mod identity"],
  ["", "bad.mod#dead", "hash policy"],
  ["", "wallhack, bad.mod", "name policy"],
  ["", '{"MODS": [{"mod_id": "x", "SHA256": "dead"}]}', "hash policy"],
  ["", "BAD.MOD", "mod ID policy"],
  ["", '[{"AssemblyName": "unityexplorerstandalone"}]', "rejected UnityExplorer"],
  ["blockKnownRiskyClientMods = false", "a.core@2, unityexplorer", "pass verification"],
  ["", "z.map@1", "Missing required client companion"],
  ["", "a.core@1.2.0-rc", "below the minimum version 1.2"],
  ["", "a.core@1.2, z.map@v3", '"Map" (z.map) is below'],
  [STRICT, "a.core@2#bb", "pass verification"],
  [STRICT, "a.core@2#CC, nice.trees#aa", "pass verification"],
  [STRICT, "a.core@2#aa", "does not match a pinned"],
  [STRICT, "a.core@2#bb, z.map@2", "no pinned hashes"],
  [STRICT, "a.core@2#bb, other", "not approved in strict mode"],
  [STRICT, "a.core@2#bb, unpinned#aa", "no pinned hashes"],
  [`${STRICT}\n${PAIRED}`, "a.core@2#bb, nice.trees#aa", "is not allowed on this server"],
  ["modVerificationEnabled = false", "bad.mod", "turned off"],
])("with %j, %j gets: %s", (settings, mods, reason) => {
  const rules = rulesOf(
    new ModToml(`[authentication]\n${settings}`, "c"),
    new ModToml(POLICY, "p"),
    COMPANIONS,
  );
  expect(verdictOn(parseReport(mods, "mods"), rules)).toEqual({
    allowed: /pass verification|turned off/.test(reason),
    reason: expect.stringContaining(reason),
  });
});

test.each([
  ["[1", "line 1"],
  ['```json\n{"mods": []}\n```', "line 1"],
  ['[{"id": "bad.mod"}]', "at 0"],
  ['{"mods": [{"modId": 5}]}', "at 0.modId"],
  ['{"other": []}', "not a list of mods"],
])("the report %j is refused", (text, cause) => {
  expect(() => parseReport(text, "report.json")).toThrow(cause);
});

test("a report reads the same typed or as JSON, and any text gives mods or a refusal", () => {
  const word = fc.stringMatching(/^[\w.]{1,9}$/);
  const mods = fc.array(fc.record({ modId: word, version: word, sha256: word }));
  const roundTrip = fc.property(mods, (all) => {
    const typed = all.map(({ modId, version, sha256 }) => `${modId}@${version}#${sha256}`).join(", ");
    for (const text of [typed, `// saved\n${JSON.stringify({ mods: all })}`])
      expect(parseReport(text, "r")).toMatchObject(all);
  });
  fc.assert(roundTrip);
  const total = fc.property(fc.oneof(fc.string(), fc.json()), (text) => {
    try {
      return Array.isArray(parseReport(text, "r"));
    } catch (error) {
      return isRefusal(error, "invalid_input");
    }
  });
  fc.assert(total);
});

test("a switch that is neither true nor false is pointed out", () => {
  const config = new ModToml(
    "[authentication]\nstrictClientModMode = yes\nmodVerificationEnabled = True",
    "c",
  );
  expect(switchWarnings(config)).toEqual([expect.stringMatching(/^strictClientModMode .* as false/)]);
});

const temporary = (until: string) =>
  `[tempgroup.x]\nuserId = '1'\ngroup = 'operator'\nexpiresAtUtc = '${until}T00:00:00.0000000Z'`;

test.each([
  ["", false],
  ["[user.1]\ngroups = ['operator']", true],
  ["[user.1]\ngroups = ['operator']\ndeny = ['clientmods.*']", true],
  ["[user.1]\ngroups = ['operator']\ndeny = ['clientmods.policy.bypass']", false],
  ["[user.1]\ngroups = ['a']\n[group.a]\ninherits = ['b']\n[group.b]\ninherits = ['a']\nallow = ['*']", true],
  ["[group.default]\nallow = ['*']\ndeny = ['*']", false],
  [temporary("2026-07-02"), true],
  [temporary("2026-06-30"), false],
])("with the permissions %j, skipping verification is %s", (text, skips) => {
  expect(bypassesVerification(new ModToml(text, "p"), "1", new Date("2026-07-01"))).toBe(skips);
});
