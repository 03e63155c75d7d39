import { describe, expect, test } from "vitest";
import { type Clock, MINUTE, SECOND } from "../../src/core/clock.ts";
import { HostAway } from "../../src/hosts/away.ts";
import { writeIn } from "../../src/practice/plugins/source.ts";
import { decide, EVERYTHING } from "../../src/services/updates/policy.ts";
import { hostedGarrison, hostOf } from "../support/hosts.ts";
import { gameProcess } from "../support/practice.ts";
import { Fault, nodeFault } from "../support/pterodactyl/fault.ts";
import { StandInPanel } from "../support/pterodactyl/stand-in.ts";
import { NEXT_MONTH, PROTOCOL } from "../support/upkeep.ts";

const signal = new AbortController().signal;
const ID = (serial: number) => `20260101-000000-${serial}`;

/** Time passes only when somebody sleeps, and then at once. */
function rushingClock(): Clock {
  let now = 0;
  return {
    now: () => new Date(now),
    async sleep(ms) {
      now += ms;
    },
  };
}

async function setUp(changed = {}, switches = {}) {
  const [game, clock] = [await gameProcess({ "practice.bootms": 0, ...switches }), rushingClock()];
  const standIn = await new StandInPanel(game, clock).listen();
  standIn.cacheMs = 20 * SECOND;
  const host = hostOf({ ...game.hostless, host: standIn.host(changed) }, { clock });
  return { ...host, game, clock, standIn };
}

describe("the rate limit", () => {
  test("is kept to, with some of it left for the account's owner", async () => {
    const { files, standIn, clock } = await setUp();
    standIn.limits.perMinute = 40;
    for (let count = 0; count < 100; count += 1) await files.list(".");
    expect(standIn.turnedAway).toBe(0);
    expect(clock.now().getTime()).toBeLessThan(3 * MINUTE);
  });

  test("that others have used up is waited out, and the request is made once", async () => {
    const { files, standIn, clock } = await setUp();
    standIn.limits.perMinute = 1;
    await files.remove("start.sh");
    await files.remove("server");
    expect([standIn.turnedAway, standIn.requests.length, clock.now().getTime()]).toEqual([1, 2, MINUTE]);
  });

  test("is not spent on each of many files", async () => {
    const { toolbox, files, standIn, game } = await setUp();
    const names = Array.from({ length: 200 }, (_, index) => `${index}.json`);
    for (const name of names) writeIn(game.directory, `data/${name}`, name);
    await toolbox.copy("data", "copy", names);
    expect((await toolbox.checksums("copy", names)).size).toBe(200);
    expect(await Promise.all(names.map((name) => files.stat(`copy/${name}`)))).not.toContain(undefined);
    expect(standIn.requests.length).toBeLessThan(15);
  });
});

test("a state that is 20 seconds old fools neither a start nor a stop", async () => {
  const { supervisor, standIn, game } = await setUp({}, { "practice.ignorequit": true });
  expect(await supervisor?.isRunning()).toBe(false);
  standIn.container.start();
  await game.ready();
  expect(await supervisor?.isRunning()).toBe(true);
  const quit = () => Promise.reject(new Error("The panel would take that for a crash"));
  expect(await supervisor?.stop({ quit, timeoutMs: MINUTE, signal })).toBe("forced");
  expect(standIn.requests.filter((route) => route.includes("power"))).toEqual([
    "POST /power stop",
    "POST /power kill",
  ]);
  expect(standIn.container).toMatchObject({ state: "offline", crashes: 0 });
  await supervisor?.start();
  expect(standIn.container.state).not.toBe("offline");
});

test.each([
  [{ apiKey: "ptlc_wrong" }, undefined, "Unauthenticated. Check host.pterodactyl.apiKey."],
  [{ server: "ffffffff" }, undefined, "Check host.pterodactyl.url and server"],
  [{}, new Fault(403, "AccessDeniedHttpException", "This action is unauthorized."), "needs that permission"],
  [
    {},
    new Fault(409, "ServerStateConflictException", "This server is currently suspended."),
    "currently suspended",
  ],
  [{}, new Fault(301, "", "", { location: "/elsewhere" }), "the address that it leads to"],
  [{}, new Fault(200, "", "A login page"), "as Pterodactyl does"],
])("a fault is named, and is never taken for a missing file: %j %s", async (changed, fault, words) => {
  const { check, files, standIn } = await setUp(changed);
  standIn.intercept = () => {
    if (fault) throw fault;
  };
  await expect(check()).rejects.toThrow(words);
  await expect(files.read("server/main/cfg/server.cfg", 1000)).rejects.toThrow(words);
});

test("a node that is down is waited for, and an old node's answer for a missing folder is understood", async () => {
  const { files, toolbox, standIn } = await setUp();
  standIn.volume.missingFolderStatus = 500;
  expect(await files.list("server/main/no/such")).toEqual([]);
  standIn.limits.diskMib = 3;
  expect(await toolbox.freeBytes(".")).toBe(2 * 1024 * 1024);
  await expect(toolbox.walk("/mnt/backups")).rejects.toThrow("outside the server's folder");
  standIn.intercept = () => {
    throw nodeFault(504, "Could not establish a connection to the machine running this server.");
  };
  await expect(files.list("server")).rejects.toBeInstanceOf(HostAway);
});

test("a start-up variable that the panel could not take is refused beforehand", async () => {
  const { panel, standIn } = await setUp();
  standIn.variables.WORLD_SIZE.rules = "required|integer|between:1000,4000";
  standIn.variables.WORLD_SEED.editable = false;
  const refusals = [
    [{ "server.seed": "42" }, "WORLD_SEED is read-only"],
    [{ "server.worldsize": "4500" }, "WORLD_SIZE is between:1000,4000"],
    [{ "server.hostname": "x".repeat(61) }, "HOSTNAME is max:60"],
    [{ "server.hostname": "Win $100" }, "would not keep the $ in HOSTNAME"],
    [{ "server.levelurl": "https://maps.example/a.map?x=1&dl=1" }, "would not keep the & in MAP_URL"],
  ] as const;
  for (const [edits, words] of refusals) await expect(panel?.startupEdits(edits)).rejects.toThrow(words);
  expect(await panel?.startupEdits({ "server.seed": "1337", "server.level": "Barren" })).toEqual({
    "server.seed": "1337",
  });
  standIn.variables.WORLD_SEED.visible = false;
  await expect(panel?.startupEdits({ "server.seed": "42" })).rejects.toThrow("shows no variable WORLD_SEED");
});

test("the panel's backups are made once, and only Garrison's own make room", async () => {
  const { panel, standIn } = await setUp({ backups: 2 });
  const names = () => standIn.backups.map(({ name }) => name);
  const backup = (name: string, is_locked: boolean) => ({
    uuid: String(+is_locked),
    name,
    is_locked,
    is_successful: true,
  });
  standIn.backups = [backup("The owner's", false), backup(`Garrison ${ID(0)}`, true)];
  expect(await panel?.backUp(ID(1), signal)).toContain("reached its limit of backups");
  standIn.limits.backups = 3;
  for (const serial of [2, 3, 3])
    expect(await panel?.backUp(ID(serial), signal)).toContain("has a backup of its own");
  expect(names()).toEqual(["The owner's", `Garrison ${ID(0)}`, `Garrison ${ID(3)}`]);
  standIn.limits.backups = 10;
  for (const serial of [4, 5]) await panel?.backUp(ID(serial), signal);
  standIn.limits.backupsInTenMinutes = 2;
  expect(await panel?.backUp(ID(6), signal)).toContain("allows no more of that for 10m");
  expect(names().slice(2)).toEqual([`Garrison ${ID(4)}`, `Garrison ${ID(5)}`]);
});

test("an operation waits out the panel, goes back if the panel says no, and knows when it would not update", async () => {
  const { panel, game, upstream, perform } = await hostedGarrison("pterodactyl");
  if (!panel) throw new Error("There is no panel");
  const faults = [
    undefined,
    nodeFault(504, "The node is down."),
    new Fault(422, "ValidationException", "That size is not sold."),
  ];
  panel.intercept = (route) => {
    const fault = route === "PUT /startup/variable" && faults.shift();
    if (fault) throw fault;
  };
  const { outcome } = await perform("wipe now", { seed: 42, size: 3000 });
  expect(outcome).toMatch(
    /^failed: .*That size is not sold\. The old files were put back, and main is up again\. .*no going back/,
  );
  expect(panel.variables).toMatchObject({ WORLD_SEED: { value: "1337" }, WORLD_SIZE: { value: "3500" } });
  expect([await game.state(), game.has("server/main/proceduralmap.3500.1337.274.sav")]).toMatchObject([
    { seed: 1337 },
    true,
  ]);

  panel.variables.AUTO_UPDATE.value = "0";
  upstream.build(101);
  upstream.release(101);
  expect((await perform("update now")).outcome).toMatch(/^refused: .*its AUTO.{1,2}UPDATE is 0/);
});

test.each([
  [NEXT_MONTH, { action: "install", monthly: "certain" }],
  [PROTOCOL, { action: "wait" }],
])("with no SteamCMD to date a build, a release for protocol %s leads to %j", (protocol, decision) => {
  const game = { state: "newer", installed: "100", latest: { id: "101", at: undefined } } as const;
  const latest = { framework: "oxide", version: "2.0.101", protocol, madeAt: 1, assets: [] } as const;
  const framework = { name: "oxide", state: "newer", installed: "2.0.100", latest } as const;
  expect(decide({ game, framework, protocol: PROTOCOL, inMonthlyWindow: false }, EVERYTHING)).toMatchObject(
    decision,
  );
});
