import { readFileSync } from "node:fs";
import { join } from "node:path";
import fc from "fast-check";
import { expect, test } from "vitest";
import { JsonDocument } from "../../src/formats/json/document.ts";
import { mapFileNames } from "../../src/games/rust/trains/plugin.ts";
import { closestTo, cornersOf, distanceTo, withBounds } from "../../src/games/rust/world/bounds.ts";
import { centreOf, columnName, gridOf, squareAt } from "../../src/games/rust/world/grid.ts";
import { readFinderConfig } from "../../src/games/rust/world/monument-finder.ts";
import { parseMonuments } from "../../src/games/rust/world/monuments.ts";
import { saveNameOf } from "../../src/games/rust/world/survey.ts";

const ORIGIN = { x: 0, y: 0, z: 0 };

function monument(
  shortName: string,
  x: number,
  size: [number, number, number],
  rotation = 0,
  centre = ORIGIN,
) {
  const box = { size: { x: size[0], y: size[1], z: size[2] }, centre };
  return withBounds(
    { type: "Radtown", name: shortName, shortName, rotation, position: { ...ORIGIN, x } },
    new Map([[shortName, box]]),
  );
}

test.each([
  [3000, 20, 150, "K10"],
  [3500, 23, 152, "L11"],
  [4000, 27, 148, "N13"],
  [4250, 29, 146, "O14"],
  [4500, 30, 150, "P15"],
  [6000, 41, 146, "U20"],
])("a map of size %i has %i squares of %i m, and its middle in %s", (size, squares, width, middle) => {
  expect(gridOf(size)).toEqual({ size, squares, width });
  expect(squareAt(gridOf(size), ORIGIN)).toBe(middle);
});

test.each([
  [-1000, 200, "G12"],
  [-2000, 2000, "A0"],
  [1900, -1900, "AA26"],
  [1999, -1999, "AB27"],
  [-2300, 2300, "A-3"],
])("on a map of size 4000, (%i, %i) is in %s", (x, z, square) => {
  expect(squareAt(gridOf(4000), { x, z })).toBe(square);
});

test("the middle of any square is in that square", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1000, max: 6000 }), fc.nat(), fc.nat(), (size, column, row) => {
      const grid = gridOf(size);
      const square = `${columnName(column % grid.squares)}${row % grid.squares}`;
      expect(squareAt(grid, centreOf(grid, square.toLowerCase()) ?? expect.unreachable())).toBe(square);
    }),
  );
});

test("closeness is measured to the bounds, which turn clockwise with the monument", () => {
  const [large, small] = [monument("large", 0, [600, 100, 100]), monument("small", 400, [20, 20, 20])];
  expect(closestTo([small, large], { x: 330, z: 0 })).toMatchObject({ monument: large, distance: 30 });
  expect(distanceTo(large, { x: 0, y: 80, z: 0 })).toBe(30);
  const ahead = monument("turned", 0, [20, 20, 20], 90, { x: 0, y: 0, z: 100 });
  expect(distanceTo(ahead, { x: 100, z: 0 })).toBe(0);
  expect(distanceTo(ahead, { x: -100, z: 0 })).toBeCloseTo(190);
  expect(closestTo([large, monument("inner", 50, [20, 20, 20])], { x: 50, z: 0 })?.monument.name).toBe(
    "inner",
  );
});

test("the corners that are drawn lie on the bounds that are measured", () => {
  fc.assert(
    fc.property(fc.integer({ min: -360, max: 360 }), (rotation) => {
      const turned = monument("turned", 70, [200, 10, 40], rotation, { x: 90, y: 0, z: -30 });
      for (const corner of cornersOf(turned)) expect(distanceTo(turned, corner)).toBeCloseTo(0);
    }),
  );
});

test("the game's table is cut at its header, since names hold spaces or are empty", () => {
  const table = [
    "type    name        prefab                        pos",
    "Radtown Launch Site assets/a/launch_site_1.prefab (-1000.5, 20, 200.125)",
    "Cave                assets/b/cave_a.prefab        (1.0, -2.0, 3.0) ",
  ];
  expect(parseMonuments(table.join("\r\n"))).toEqual([
    {
      type: "Radtown",
      name: "Launch Site",
      shortName: "launch_site_1",
      position: { x: -1000.5, y: 20, z: 200.125 },
    },
    { type: "Cave", name: "Cave A", shortName: "cave_a", position: { x: 1, y: -2, z: 3 } },
  ]);
});

test.each([
  ["Procedural Map", "", ["proceduralmap.4000.12345.274"]],
  ["Craggy Island", "", ["craggyisland.4000.12345", "craggyisland.4000.12345.274"]],
  ["Procedural Map", "https://maps.example/a/My%20Map_v1.2.map?dl=1", ["My Map_v1.2", "My Map_v1.2.274"]],
  ["Procedural Map", "https://maps.example/..%2F..%2Fother.map", ["other", "other.274"]],
])("the triggers of %s %s are in %j", (level, url, names) => {
  expect(mapFileNames(saveNameOf({ level, url, size: 4000, seed: "12345" }, "274"))).toEqual(names);
});

test("Monument Finder's older keys count, and bounds that are turned off do not", () => {
  const size = { x: 1, y: 2, z: 3 };
  const entry = (on: boolean) => ({
    Bounds: { "Use custom bounds": on, "Custom bounds": { Size: size, Center: { y: 5 } } },
  });
  const config = {
    Command: "find; quit",
    OverrideMonumentBounds: { old: { Size: size } },
    Monuments: { on: entry(true), off: entry(false) },
  };
  const { command, boxes } = readFinderConfig(JsonDocument.parse(JSON.stringify(config), "config").root);
  expect(command).toBe("mf");
  expect(Object.fromEntries(boxes)).toEqual({
    old: { size, centre: ORIGIN },
    on: { size, centre: { ...ORIGIN, y: 5 } },
  });
});

test.runIf(process.env.REFERENCE_DATA)("a real config of Monument Finder is read", () => {
  const file = readFileSync(join(process.env.REFERENCE_DATA ?? "", "real/oxide/config/MonumentFinder.json"));
  expect([...readFinderConfig(JsonDocument.parse(file, "config").root).boxes]).toEqual([
    ["example_monument", { size: { x: 30, y: 30, z: 30 }, centre: { x: 0, y: 10, z: 0 } }],
  ]);
});
