import { createCanvas, loadImage } from "@napi-rs/canvas";
import { beforeAll, expect, test } from "vitest";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { thisSuite } from "../support/scope.ts";
import { type World, world } from "./support.ts";

const CONFIG = "oxide/config/MonumentFinder.json";
const scope = thisSuite();
let w: World;
beforeAll(async () => {
  w = await world({}, scope);
});

async function reconnectAfter(change: string) {
  await w.server.rcon.stop();
  w.game.run(change);
  w.clock.advance(2000);
  w.server.rcon.start();
  await w.connected();
}

test("anyone can list monuments by square, with counts of tunnels and labs", async () => {
  expect(await w.run(MEMBER, "monuments list", { filter: "LAUNCH" })).toBe(
    "1 monument on main\n**N13** Launch Site `launch_site_1`",
  );
  const tunnels = await w.run(MEMBER, "monuments list", { filter: "tunnel" });
  expect(tunnels).toContain("Military Tunnel");
  expect(tunnels).toContain("23 × tunnel `straight-sn-1`");
  expect(await w.run(MEMBER, "monuments list", { filter: "moonpool" })).toContain("2 × lab module");
});

test("the closest monument to a square or a position, and for staff to a player", async () => {
  const closest = (given: Record<string, string>, member = MEMBER) =>
    w.run(member, "monuments closest", given);
  expect(await closest({ to: "n13" })).toBe(
    "The middle of N13 is inside **Launch Site** (N13). Its bounds are approximate.",
  );
  expect(await closest({ to: "(130, 12, 0)" })).toContain("is 30 m outside **Launch Site**");
  expect(await closest({ to: "Z99" })).toContain("nor a square from A0 to AA26");
  w.game.run(`practice.move ${await w.enter("Wanderer")} 0 12 110`);
  expect(await closest({ player: "Wanderer" })).toContain("You need the permission monuments.locate");
  expect(await closest({ player: "Wanderer" }, ADMIN)).toContain("in N12, is 10 m outside **Launch Site**");
});

test("bounds go into the plugin's config, turn with a rotation, and name the place of a report", async () => {
  w.write("MonumentFinder", CONFIG, '{\r\n  "Command": "mf",\r\n  "Later": 1.0,\r\n  "Monuments": {}\r\n}');
  expect(await w.run(MEMBER, "bounds set", { monument: "Launch Site", size: "1 1 1" })).toContain(
    "monuments.bounds",
  );
  expect(await w.run(ADMIN, "bounds set", { monument: "Launch Site", size: "500 0 60" })).toContain(
    "each over 0",
  );
  expect(
    await w.run(ADMIN, "bounds set", { monument: "Launch Site", size: "500 100 60", center: "0 10 0" }),
  ).toContain("has loaded the change");
  expect(w.read(CONFIG)).toContain('"Later": 1.0,\r\n');
  expect(JSON.parse(w.read(CONFIG)).Monuments.launch_site_1.Bounds).toEqual({
    "Use custom bounds": true,
    "Custom bounds": { Size: { x: 500, y: 100, z: 60 }, "Center adjustment": { x: 0, y: 10, z: 0 } },
  });
  const north = () => w.run(MEMBER, "monuments closest", { to: "0 12 200" });
  expect(await north()).toMatch(/170 m outside \*\*Launch Site.*rotation is unknown/);
  await w.run(ADMIN, "bounds rotate", { monument: "launch_site_1", degrees: 90 });
  expect(await north()).toBe("That position, in N12, is inside **Launch Site** (N13).");

  const [reporter, target] = [await w.enter("Witness"), await w.enter("Suspect")];
  w.game.run(`practice.move ${target} 0 12 200`);
  w.game.run(`practice.report ${reporter} ${target} flying`);
  await expect.poll(() => w.discord.textIn(CHANNELS.staffLog)).toContain("at Launch Site (N12)");

  await w.run(ADMIN, "bounds clear", { monument: "Launch Site" });
  expect(await north()).toContain("approximate");
});

test("a rotation is for one of several monuments of a kind", async () => {
  const refusal = await w.run(ADMIN, "bounds rotate", { monument: "gas_station_1", degrees: 45 });
  const near = /near: (\w+), \w+\./.exec(refusal)?.[1] ?? expect.unreachable(refusal);
  await w.run(ADMIN, "bounds rotate", { monument: "gas_station_1", degrees: 45, near });
  const { monuments } = await w.services.places.mapOf(w.server);
  expect(monuments.filter(({ rotation }) => rotation === 45)).toHaveLength(1);
});

test("a broken config costs only the exact bounds, and is not written over", async () => {
  w.write("MonumentFinder", CONFIG, '{"Monuments": {');
  expect(await w.run(ADMIN, "bounds list")).toMatch(/⚠️.*MonumentFinder\.json.*\n\*\*Launch Site/);
  expect(await w.run(ADMIN, "bounds set", { monument: "Harbor", size: "9 9 9" })).toContain(
    "MonumentFinder.json",
  );
  expect(w.read(CONFIG)).toBe('{"Monuments": {');
  w.write("MonumentFinder", CONFIG, "{}");
});

test("the game is asked once for each map", async () => {
  await reconnectAfter("server.seed 1337");
  await w.run(MEMBER, "monuments list");
  expect([w.sent("world.monuments").length, w.sent("mf list").length]).toEqual([1, 1]);
  await reconnectAfter("server.worldsize 1000");
  expect(await w.run(MEMBER, "monuments list")).toMatch(/^5 monuments on main[\s\S]*\*\*D3\*\* Launch Site/);
  expect(w.sent("world.monuments")).toHaveLength(2);
});

test("the map is a picture with each monument in its place", async () => {
  const { message } = await w.discord.command(MEMBER, "monuments map", { filter: "launch" });
  const image = await loadImage(message.files[0]?.data ?? expect.unreachable(message.text));
  const pen = createCanvas(image.width, image.height).getContext("2d");
  pen.drawImage(image, 0, 0);
  const colorAt = (x: number, y: number) =>
    Buffer.from(pen.getImageData(x, y, 1, 1).data).toString("hex", 0, 3);
  expect([colorAt(820, 910), colorAt(200, 300)]).toEqual(["e9c46a", "1d2a2a"]);
});
