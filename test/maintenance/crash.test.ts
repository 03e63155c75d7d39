import { readdirSync } from "node:fs";
import { join } from "node:path";
import { describe, expect, test } from "vitest";
import { installRelease } from "../../src/practice/maintenance/releases.ts";
import { spawnToDieAt } from "../support/cli.ts";
import { ADMIN, CHANNELS } from "../support/discord/guild.ts";
import { installGarrison, runGarrison, untilReady } from "../support/garrison.ts";
import { checksumsIn, installedGame, NEXT_MONTH, openUpstream, operate } from "../support/upkeep.ts";

const UP_TO_START = [
  "list",
  "backup",
  "schedule",
  "countdown",
  "save",
  "kick",
  "stop",
  "settle",
  "swap",
  "start",
];
const TO_THE_END = [...UP_TO_START, "seal", "ready", "verify", "record"];
const BACK = ["back-stop", "back-swap", "back-compare", "back-restore", "back-start"];

interface Scenario {
  command: [string, Record<string, string>];
  steps: string[];
  /** The points that `npm test` tries. */
  sample: string[];
}

const SCENARIOS = {
  update: {
    command: ["update now", {}],
    steps: ["survey", "framework", "game", "riders", ...TO_THE_END],
    sample: [],
  },
  wipe: {
    command: ["wipe now", { kind: "full", seed: "random" }],
    steps: ["survey", "plan-wipe", ...TO_THE_END],
    sample: ["swap:inside"],
  },
  restore: {
    command: ["backup restore", { backup: "latest" }],
    steps: ["survey", "stage", ...TO_THE_END],
    sample: [],
  },
  "monthly update that fails": {
    command: ["update now", {}],
    steps: ["survey", "framework", "game", "riders", "plan-wipe", ...UP_TO_START, "seal", "ready", ...BACK],
    sample: [],
  },
} satisfies Record<string, Scenario>;

type Name = keyof typeof SCENARIOS;
/** What becomes of the game each time that Garrison dies. A machine that reboots may start the game by itself. */
type Fate = "runs on" | "dies too" | "is started with the machine";

const many = (folder: string, text: string) =>
  Object.fromEntries(Array.from({ length: 40 }, (_, index) => [`${folder}/${index}.json`, text]));

async function killedAt(name: Name, points: string[], fate: Fate) {
  const failing = name === "monthly update that fails";
  const upstream = await openUpstream();
  upstream.build(101, { at: new Date(0), files: Object.entries(many("Bundles", "old")) });
  const game = await installedGame(upstream);
  game.write(many("oxide/data", "old"));
  await game.startByHand();
  await game.run("server.save");
  const wipes = { pluginData: ["*.json"], randomSeed: true };
  const installation = await installGarrison({
    sources: upstream.sources,
    servers: { main: { ...game.config, wipes } },
  });
  const { discord } = installation;
  const pluginData = () => checksumsIn(join(game.directory, "oxide"));
  const save = () => game.read("server/main/proceduralmap.3500.1337.274.sav");
  const old = { program: game.programFiles(), data: pluginData(), save: save() };

  if (name === "restore") {
    const first = await runGarrison(installation);
    await operate(first, "backup create");
    await first.stop();
    game.write({ ...many("oxide/data", "since"), ...many("oxide/config", "since") });
  }
  const protocol = failing ? { protocol: NEXT_MONTH } : {};
  upstream.build(102, { ...protocol, crashes: failing, files: Object.entries(many("Bundles", "new")) });
  upstream.release(102, protocol);

  for (const [index, point] of points.entries()) {
    const dying = spawnToDieAt(installation, point);
    if (index === 0) {
      await untilReady(await dying.url());
      // Garrison may die before it has answered.
      void discord
        .confirmed(ADMIN, ...(SCENARIOS[name].command as Scenario["command"]))
        .catch(() => undefined);
    }
    expect(await dying.ended, point).toMatchObject({ signal: "SIGKILL" });
    if (fate !== "runs on") await game.kill();
    if (fate === "is started with the machine") await game.launchByHand();
  }
  const last = await runGarrison(installation);
  const done = await last.finished(name === "restore" ? 2 : 1);
  const steps = (await last.foundation.operations.stepsOf(done?.id ?? 0)).map((step) => step.name);
  expect([done?.status, steps], done?.result ?? "").toEqual([
    failing ? "failed" : "succeeded",
    SCENARIOS[name].steps,
  ]);
  const { seed } = await game.state();

  if (name === "update") {
    const fresh = await installedGame(upstream);
    installRelease(fresh.directory, { framework: "oxide", version: "2.0.102", at: new Date() });
    expect(game.programFiles()).toEqual({ ...fresh.programFiles(), "start.sh": old.program["start.sh"] });
  } else {
    expect(game.programFiles()).toEqual(old.program);
  }
  if (name !== "wipe") return expect([pluginData(), save(), seed]).toEqual([old.data, old.save, 1337]);

  const [workspace = ""] = readdirSync(join(game.directory, ".garrison/operations"));
  const aside = `.garrison/operations/${workspace}/aside`;
  expect([pluginData(), checksumsIn(join(game.directory, aside, "oxide"))]).toEqual([{}, old.data]);
  expect(game.read(`${aside}/server/main/proceduralmap.3500.1337.274.sav`)).toBe(old.save);
  expect(done?.input).toMatchObject({ wipe: { settings: { seed } } });
  const maps = readdirSync(join(game.directory, "server/main")).filter((file) => file.endsWith(".map"));
  expect(maps).toEqual([`proceduralmap.3500.${seed}.274.map`]);
  await expect.poll(() => discord.textIn(CHANNELS.announcements).match(/has had its/g)).toHaveLength(1);
}

const NAMES = (Object.keys(SCENARIOS) as Name[]).filter(
  (name) => process.env.THOROUGH || SCENARIOS[name].sample.length > 0,
);

describe.each(NAMES)("%s", { timeout: 600_000 }, (name) => {
  const { steps, sample } = SCENARIOS[name];
  if (sample.length > 0) test(`killed at ${sample.join(" and ")}`, () => killedAt(name, sample, "runs on"));
  if (!process.env.THOROUGH) return;

  // Each step's first try is the one that is cut off, and the operation then goes on to the next.
  test.each(["before", "inside", "after"])("killed %s every step", (phase) =>
    killedAt(
      name,
      steps.map((step) => `${step}:${phase}`),
      "runs on",
    ),
  );

  const whileDown = steps.filter((step) => /stop|settle|swap|start|restore/.test(step));
  test.each(["dies too", "is started with the machine"] as const)(
    "killed in the downtime, while the game %s",
    (fate) =>
      killedAt(
        name,
        whileDown.map((step) => `${step}:inside`),
        fate,
      ),
  );
});
