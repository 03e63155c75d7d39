/** What a wipe can clear, each by itself. */
export interface WipeSwitches {
  readonly world: boolean;
  readonly blueprints: boolean;
  readonly playerData: boolean;
  readonly pairings: boolean;
  readonly pluginData: boolean;
}

export type SaveFileKind = Exclude<keyof WipeSwitches, "pluginData"> | "kept" | "unknown";

/** The numbers in the names rise with the game's updates, and a custom map has any name at all. */
const KINDS: readonly (readonly [SaveFileKind, RegExp])[] = [
  ["world", /\.map$|\.sav(\.\d+|\.new|\.old)?$|_occlusion(_\d+)?\.dat$/i],
  ["blueprints", /^player\.blueprints(\.\d+)*\.db$/i],
  ["pairings", /^player\.tokens(\.\d+)*\.db$/i],
  ["playerData", /^(player\.(deaths|identities|states)|sv\.files|relationship|clans)(\.\d+)*\.db$/i],
  ["kept", /^(companion\.id|Log\.EAC\.txt)$/i],
];

/** The kind of a file at the top of the identity folder. SQLite's side files belong to their database. */
export function kindOf(name: string): SaveFileKind {
  const main = name.replace(/(?<=\.db)-(wal|shm|journal)$/i, "");
  return KINDS.find(([, pattern]) => pattern.test(main))?.[0] ?? "unknown";
}

/** The game writes a save under another name and renames it, so its contents never change. */
export function isSave(path: string): boolean {
  return /\.sav(\.\d+)?$/i.test(path);
}

/** Of `2615.274.1`, 274. A build with another one cannot load the save, and starts a fresh world. */
export function saveProtocolOf(protocol: string | undefined): string | undefined {
  return protocol?.split(".")[1];
}
