import type { Position } from "../../games/rust/world/position.ts";
import type { PracticeGame, PracticeModule } from "../game.ts";

interface Landmark {
  readonly type: string;
  readonly name: string;
  readonly prefab: string;
  readonly position: Position;
}

/** Type, name, prefab, and the smallest map that has it. */
const KINDS: readonly (readonly [string, string, string, number])[] = [
  ["Town", "Outpost", "medium/compound", 1000],
  ["Lighthouse", "Lighthouse", "lighthouse/lighthouse", 1000],
  ["Roadside", "Oxum's Gas Station", "roadside/gas_station_1", 1000],
  ["Cave", "", "cave/cave_small_easy", 1000],
  ["Radtown", "The Dome", "small/sphere_tank", 2000],
  ["Radtown", "Satellite Dish", "small/satellite_dish", 2000],
  ["Roadside", "Abandoned Supermarket", "roadside/supermarket_1", 2000],
  ["Roadside", "Mining Outpost", "roadside/warehouse", 2000],
  ["Town", "Bandit Camp", "medium/bandit_town", 2500],
  ["Radtown", "Harbor", "harbor/harbor_1", 2500],
  ["Airport", "Airfield", "large/airfield_1", 3000],
  ["Radtown", "Train Yard", "large/trainyard_1", 3000],
  ["Radtown", "Power Plant", "large/powerplant_1", 3000],
  ["Radtown", "Water Treatment Plant", "large/water_treatment_plant_1", 3500],
  ["Radtown", "Military Tunnel", "large/military_tunnel_1", 3500],
  ["Radtown", "Junkyard", "medium/junkyard_1", 3500],
  ["Town", "Fishing Village", "fishing_village/fishing_village_b", 3500],
  ["Roadside", "Oxum's Gas Station", "roadside/gas_station_1", 4000],
  ["WaterWell", "Water Well", "tiny/water_well_a", 4000],
  ["Cave", "", "cave/cave_large_hard", 4000],
  ["Radtown", "Giant Excavator Pit", "large/excavator_1", 4000],
  ["Radtown", "Arctic Research Base", "arctic_bases/arctic_research_base_a", 4000],
  ["Radtown", "Missile Silo", "medium/nuclear_missile_silo", 4250],
  ["Roadside", "Mining Outpost", "roadside/warehouse", 4500],
  ["Lighthouse", "Lighthouse", "lighthouse/lighthouse", 5000],
  ["Town", "Ranch", "small/stables_a", 5000],
  ["Radtown", "Ferry Terminal", "harbor/ferry_terminal_1", 5500],
];
const GOLDEN_ANGLE = Math.PI * (3 - Math.sqrt(5));

/** A spiral that the seed turns, so that monuments never overlap. Launch Site is in its middle. */
export function landmarksOf(game: PracticeGame): Landmark[] {
  const size = game.number("server.worldsize");
  const kinds = KINDS.filter(([, , , smallest]) => smallest <= size);
  const landmark = (type: string, name: string, path: string, x: number, z: number): Landmark => ({
    ...{ type, name, position: { x, y: 12, z } },
    prefab: `assets/bundled/prefabs/autospawn/monument/${path}.prefab`,
  });
  return [
    landmark("Radtown", "Launch Site", "xlarge/launch_site_1", 0, 0),
    ...kinds.map(([type, name, path], index) => {
      const radius = 0.42 * size * Math.sqrt((index + 2) / (kinds.length + 1));
      const angle = game.number("server.seed") + index * GOLDEN_ANGLE;
      return landmark(type, name, path, radius * Math.cos(angle), radius * Math.sin(angle));
    }),
    // Oil rigs stand in the sea, outside the grid.
    ...(size < 3000 ? [] : [landmark("Radtown", "Oil Rig", "offshore/oilrig_2", size * 0.2, size / 2 + 250)]),
  ];
}

function vector({ x, y, z }: Position): string {
  return `(${[x, y, z].map((metres) => metres.toFixed(2)).join(", ")})`;
}

function textTable(rows: readonly (readonly string[])[]): string {
  const widthOf = (column: number): number => Math.max(...rows.map((row) => row[column]?.length ?? 0)) + 1;
  return rows.map((row) => `${row.map((cell, column) => cell.padEnd(widthOf(column))).join("")}\n`).join("");
}

/** The monuments, and where players stand. `practice.move <id> <x> <y> <z>` puts a player somewhere. */
export const terrain: PracticeModule = (game) => {
  const moved = new Map<string, Position>();

  game.command("world.monuments", () =>
    textTable([
      ["type", "name", "prefab", "pos"],
      ...(game.phase === "ready" ? landmarksOf(game) : []).map(({ type, name, prefab, position }) => [
        ...[type, name, prefab, vector(position)],
      ]),
    ]),
  );

  game.command("server.printpos", ([id = ""]) => {
    const landmarks = landmarksOf(game);
    const usual = game.players.has(id) ? landmarks[Number(id.slice(-2)) % landmarks.length] : undefined;
    const position = moved.get(id) ?? usual?.position;
    return position ? vector(position) : "invalid player";
  });

  game.command("practice.move", ([id = "", x, y, z]) => {
    moved.set(id, { x: Number(x), y: Number(y), z: Number(z) });
    return "";
  });
};
