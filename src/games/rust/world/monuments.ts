import { unreadable } from "../../game.ts";
import { type Position, parsePosition } from "./position.ts";

export interface Monument {
  /** The game's word for its kind, such as Radtown or Cave. */
  readonly type: string;
  /** As players know it, such as Launch Site. */
  readonly name: string;
  /** As plugins know it, such as launch_site_1. */
  readonly shortName: string;
  readonly position: Position;
  /** Degrees clockwise from north. The game does not tell, so it is known only if staff entered it. */
  readonly rotation?: number | undefined;
}

/** Pieces of the train tunnels and underwater labs, of which only the names can be had. */
export interface Module {
  readonly kind: "tunnel" | "lab";
  readonly shortName: string;
  readonly count: number;
}

const HEADER = /^(type +)(name +)(prefab +)pos\s*$/;
const ROW_END = /\([^()]*\)\s*$/;

function shortNameOf(prefab: string): string {
  return prefab.replace(/^assets\/.*\//i, "").replace(/\.prefab$/i, "");
}

function readable(shortName: string): string {
  return shortName.replace(/[_-]+/g, " ").replace(/\b[a-z]/g, (letter) => letter.toUpperCase());
}

/** Reads the table of `world.monuments`. Names hold spaces or are empty, so it is cut where the header's words begin. */
export function parseMonuments(text: string): Monument[] {
  const lines = text.split(/\r?\n/);
  const headerAt = lines.findIndex((line) => HEADER.test(line));
  const [, typeCell, nameCell] = HEADER.exec(lines[headerAt] ?? "") ?? [];
  if (!typeCell || !nameCell) throw unreadable("list of monuments");
  const [nameAt, prefabAt] = [typeCell.length, typeCell.length + nameCell.length];
  return lines.slice(headerAt + 1).flatMap((line) => {
    const end = ROW_END.exec(line);
    const position = end && parsePosition(end[0]);
    if (!end || !position) return [];
    const shortName = shortNameOf(line.slice(prefabAt, end.index).trim());
    const name = line.slice(nameAt, prefabAt).trim() || readable(shortName);
    return { type: line.slice(0, nameAt).trim(), name, shortName, position };
  });
}

/** Counts the tunnel and lab pieces in Monument Finder's list, which has one prefab path for each instance. */
export function parseModules(text: string): Module[] {
  const modules = new Map<string, Module>();
  for (const [path, folder = ""] of text.matchAll(
    /assets\/\S*?\/(tunnel|underwater-lab)[^/\s]*\/\S+\.prefab/g,
  )) {
    const kind = folder === "tunnel" ? "tunnel" : "lab";
    // A tunnel's entrance is a monument in its own right, which the game lists with its position.
    if (path.includes("/tunnel-entrance/")) continue;
    const shortName = shortNameOf(path);
    const key = `${kind} ${shortName}`;
    modules.set(key, { kind, shortName, count: (modules.get(key)?.count ?? 0) + 1 });
  }
  return [...modules].sort(([a], [b]) => a.localeCompare(b)).map(([, module]) => module);
}
