import { rmSync } from "node:fs";
import { join } from "node:path";
import { beforeAll, beforeEach, expect, test } from "vitest";
import { pluginsOf } from "../../src/practice/plugins/loader.ts";
import { ADMIN, CHANNELS, MEMBER, MODERATOR } from "../support/discord/guild.ts";
import { thisSuite } from "../support/scope.ts";
import { type World, world } from "./support.ts";

const PLUGIN = "AutomatedWorkcarts";
const FOLDER = `oxide/data/${PLUGIN}`;
const MAP = `${FOLDER}/proceduralmap.4000.1337.274.json`;
const scope = thisSuite();
let w: World;
beforeAll(async () => {
  w = await world({}, scope);
});
beforeEach(() => {
  rmSync(join(w.game.directory, FOLDER), { recursive: true, force: true });
  w.game.run("practice.protocol 2615.274.1");
});

const add = (options: string, position = "10 2 -30") => w.run(ADMIN, "trains add", { options, position });
const saved = () => JSON.parse(w.read(MAP)).MapTriggers;
const Position = { x: 10, y: 2, z: -30 };

test("a trigger goes through its whole life in the plugin's file", async () => {
  const edit = (verb: string, given: Record<string, string | number> = {}) =>
    w.confirm(ADMIN, `trains ${verb}`, { trigger: "#m1", ...given });
  expect(await add("Brake Zero 15 Hi")).toBe(
    "Added **M1** `Brake Zero 15 Hi` at 10 2 -30\nAutomated Workcarts has loaded the change.",
  );
  const stop = { Id: 1, Position, Brake: true, Speed: "Zero", StopDuration: 15, DepartureSpeed: "Hi" };
  expect(saved()).toEqual([stop]);
  expect(await edit("respawn")).toContain("That is not a spawn trigger");

  await edit("update", { options: "60 Lo" });
  await edit("cars", { cars: "workcart WagonA" });
  await edit("rotate", { degrees: 90 });
  w.game.run(`practice.move ${await w.enter("Surveyor")} 5 6 7`);
  await edit("move", { position: "Surveyor" });
  await edit("add-command", { command: "say one" });
  await edit("add-command", { command: "say $id" });
  await edit("remove-command", { number: 1 });
  await edit("disable");
  const place = { Id: 1, Position: { x: 5, y: 6, z: 7 }, RotationAngle: 90 };
  const changes = {
    StopDuration: 60,
    DepartureSpeed: "Lo",
    TrainCars: ["Workcart", "WagonA"],
    Commands: ["say $id"],
  };
  expect(saved()).toEqual([{ ...stop, ...place, ...changes, Enabled: false }]);
  await edit("enable");
  expect(await edit("respawn")).toContain("is respawning the train of **M1**");
  expect(await edit("show")).toContain("1. `say $id`");

  await edit("replace", { options: "Conductor" });
  expect(saved()).toEqual([{ ...place, AddConductor: true }]);
  expect(await w.confirm(ADMIN, "trains reset")).toContain("removed 1 conductor.");
  await edit("remove");
  expect(saved()).toEqual([]);
});

test("bad input is refused before the plugin is unloaded", async () => {
  const unloads = w.sent("oxide.unload").length;
  expect(await add("Brake Fast")).toContain('"Fast" is not a trigger option');
  await w.enter("Agent 1");
  for (const position of ["10 20", "1", "G12", "1 2 north"])
    expect(await add("Left", position)).toContain("A position is x y z");
  expect(
    await w.run(ADMIN, "trains add", { options: "Left", position: "900 0 0", tunnel: "LootTunnel" }),
  ).toContain("from the middle of its tunnel");
  expect(await w.run(ADMIN, "trains enable", { trigger: "3" })).toContain("like M3");
  expect(await w.run(ADMIN, "trains enable", { trigger: "M3" })).toContain("There is no trigger M3");
  expect(await w.run(MEMBER, "trains list")).toContain("trains.view");
  expect([w.sent("oxide.unload").length, w.has(FOLDER)]).toEqual([unloads, false]);
});

test("fields that Garrison does not know stay, and old ones are read", async () => {
  const old =
    '{"Id": 7, "Position": {"x": 1.0}, "Spawner": true, "Wagons": ["WagonB"], "Speed": "hi", "Later": 1.50}';
  w.write(PLUGIN, MAP, `\uFEFF{"Owner": 76561198000000001, "MapTriggers": [${old}]}`);
  expect(await w.run(ADMIN, "trains update", { trigger: "M7", options: "Left" })).toContain(
    "`Workcart WagonB Left`",
  );
  expect(w.read(MAP)).toBe(
    `\uFEFF{"Owner": 76561198000000001, "MapTriggers": [${old.slice(0, -1)},"TrackSelection": "Left"}]}`,
  );
  await w.run(ADMIN, "trains cars", { trigger: "M7" });
  expect(w.read(MAP)).not.toMatch(/Spawner|Wagons/);
  expect(await add("Right")).toContain("**M8**");
});

test("a coordinate that is not a number is named, and its file is left alone", async () => {
  const broken = '{"MapTriggers": [{"Id": 1, "Position": {"x": "n/a"}}]}';
  w.write(PLUGIN, MAP, broken);
  expect(await w.run(ADMIN, "trains list")).toContain("Position.x is not a number");
  expect(await add("Left")).toContain("Position.x is not a number");
  expect(w.read(MAP)).toBe(broken);
});

test("the first tunnel trigger joins the thirteen that are built in", async () => {
  const reply = await w.run(ADMIN, "trains add", {
    options: "Brake Med",
    position: "3 0.29 -35",
    tunnel: "LootTunnel",
  });
  expect(reply).toMatch(/\*\*T14\*\*[\s\S]*turned off these triggers: LootTunnel/);
  const { DataFileVersion, TunnelTriggers } = JSON.parse(w.read(`${FOLDER}/TunnelTriggers.json`));
  expect([DataFileVersion, TunnelTriggers.length]).toEqual([1, 14]);
  expect(TunnelTriggers[1]).toMatchObject({
    Position: { x: 45, y: 0.29, z: 18 },
    TunnelType: "TrainStation",
    AddConductor: true,
  });
});

test("triggers are listed by route and traced, and a route without a conductor is warned of", async () => {
  await add("@Route1 Conductor Fwd Hi Left");
  expect(await add("@Route2 Right")).toContain("No trigger gives a conductor the route @Route2");
  await add("Brake Zero 15 Med 50%");
  await w.run(ADMIN, "trains add-command", { trigger: "M3", command: "say $id" });
  const listed = await w.run(ADMIN, "trains list", { route: "@route1", kind: "map" });
  expect(listed.match(/Map, [\w ]+|M\d/g)).toEqual(["Map, every train", "M3", "Map, route Route1", "M1"]);
  expect(
    (await w.run(ADMIN, "trains trace", { triggers: "M1 M2 M3, Invert Swap, T5" })).split("\n").slice(2, -1),
  ).toEqual([
    "Start: no conductor",
    "M1: a conductor boards → Fwd_Hi, track Left, route Route1",
    "M2: ignored (other route)",
    'M3: (50% of the time) runs "say $id" → brakes with Rev_Lo → stops for 15 s → Fwd_Med, track Left, route Route1',
    "Invert Swap: Rev_Med, track Right, route Route1",
    "T5: brakes with Fwd_Lo → Rev_Med, track Right, route Route1",
  ]);
  expect((await w.discord.command(ADMIN, "trains map")).message.files[0]?.data.toString("latin1", 1, 4)).toBe(
    "PNG",
  );
  await w.run(ADMIN, "trains update", { trigger: "M3", options: "@Route1" });
  expect(await w.confirm(ADMIN, "trains remove", { trigger: "M1" })).toContain("the route @Route1");
});

test("triggers that are added at once all get ids of their own, and a stale preview removes nothing", async () => {
  await Promise.all(["Left", "Right", "Swap"].map((options) => add(options)));
  expect(saved().map(({ Id }: { Id: number }) => Id)).toEqual([1, 2, 3]);
  const preview = await w.discord.command(ADMIN, "trains remove", { trigger: "M2" });
  await w.run(ADMIN, "trains update", { trigger: "M2", options: "Hi" });
  expect((await w.discord.press(ADMIN, preview.message, "Confirm")).text).toContain(
    "M2 has changed meanwhile",
  );
  expect(saved()).toHaveLength(3);
});

test("an export imports again, and neither way in stores a command that its author could not run", async () => {
  await add("Left");
  await w.run(MODERATOR, "trains add-command", { trigger: "M1", command: "say hello" });
  const refusal = '"ownerid" is not one of your console commands';
  expect(await w.run(MODERATOR, "trains add-command", { trigger: "M1", command: "ownerid 1" })).toContain(
    refusal,
  );
  const data = String((await w.discord.command(ADMIN, "trains export")).message.files[0]?.data);
  await add("Right");
  const upload = (content: string | Buffer) =>
    w.confirm(MODERATOR, "trains import", { file: { name: "a.json", data: content } });
  expect(await upload(data.replace("say hello", "ownerid 1"))).toContain(refusal);
  expect(await upload('{"MapTriggers": [{"Id": 1}, {"Id": 1}]}')).toContain("two triggers are M1");
  expect(await upload('{"MapTriggers": [{"Id": 1, "Position": {"x": "n/a"}}]}')).toContain(
    "Position.x is not a number",
  );
  for (const hidden of [
    '{"MapTriggers": [{"Id": 1, "Commands": ["ownerid 1"], "commands": []}]}',
    '{"MapTriggers": [{"Id": 1, "Commands": ["ownerid 1"]}], "MapTriggers": []}',
  ])
    expect(await upload(hidden)).toContain("is given twice");
  expect(await upload('{"MapTriggers": [{"Id": 1, "Position": "1 2 3"}]}')).toContain("has no x, y and z");
  expect(await upload("{}")).toContain('no list "MapTriggers"');
  expect(saved()).toHaveLength(2);
  expect(await upload(Buffer.from(`\uFEFF${data}`, "utf16le"))).toContain("Imported 1 map trigger.");
  expect(w.read(MAP)).toBe(data);
});

test("a wipe that keeps the map under a new name keeps its triggers", async () => {
  await add("Workcart");
  w.game.run("practice.protocol 2620.275.1");
  pluginsOf(w.game).load(PLUGIN);
  expect(await w.run(ADMIN, "trains list", { kind: "map" })).toContain(
    "This map had 1 trigger in an earlier wipe",
  );
  w.services.wipeEvents.emit("finished", { server: w.server, mapKept: true, at: w.clock.now() });
  await expect.poll(() => w.discord.textIn(CHANNELS.staffLog)).toContain("1 train trigger carried over");
  expect(w.read(MAP.replace("274", "275"))).toBe(w.read(MAP));
  expect(await w.run(ADMIN, "trains respawn", { trigger: "M1" })).toContain("is respawning");
  expect(await w.run(ADMIN, "trains carry")).toContain("has its own file");

  w.game.run("practice.protocol 2630.276.1");
  expect(await w.run(ADMIN, "trains carry")).toBe("Carried 1 trigger over.");
});
