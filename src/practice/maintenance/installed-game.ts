import { existsSync, writeFileSync } from "node:fs";
import type { PracticeGame, PracticeModule } from "../game.ts";
import { readJson } from "./depot.ts";

/** The game's own code. Oxide replaces this file with a patched one, so a new build takes Oxide out again. */
export const GAME_ASSEMBLY = "RustDedicated_Data/Managed/Assembly-CSharp.dll";
/** Oxide leaves this file alone, so it always tells the build. */
export const BUILD_ASSEMBLY = "RustDedicated_Data/Managed/Rust.Global.dll";
export const CARBON_ASSEMBLY = "carbon/managed/Carbon.dll";

/** What a practice assembly holds in place of code. */
export interface Assembly {
  readonly protocol?: string | undefined;
  /** The framework's version, in a framework's file. */
  readonly version?: string | undefined;
  /** Makes the game exit while it loads. */
  readonly crashes?: boolean | undefined;
  /** Plugins that no longer load with it. */
  readonly breaks?: readonly string[] | undefined;
}

/** The files that the real game keeps beside its save. Each holds the time at which it was made. */
function writeCompanions(game: PracticeGame): void {
  const [, save] = game.get("practice.protocol").split(".");
  const map = `proceduralmap.${game.get("server.worldsize")}.${game.get("server.seed")}.${save}`;
  const databases = ["blueprints.8", "deaths.8", `states.${save}`, "tokens"].map(
    (name) => `player.${name}.db`,
  );
  const names = [`${map}.map`, "companion.id", ...databases, ...databases.map((name) => `${name}-wal`)];
  for (const file of names.map((name) => game.path(name)))
    if (!existsSync(file)) writeFileSync(file, new Date().toISOString());
}

/** In a folder that the practice SteamCMD has filled, the files decide the protocol and the framework. */
export const installedGame: PracticeModule = (game) => {
  game.convar("wipetimer.wipeunixtimestampoverride", 0);
  const [build, patched, carbon] = [BUILD_ASSEMBLY, GAME_ASSEMBLY, CARBON_ASSEMBLY].map((path) =>
    readJson<Assembly>(game.directory, path),
  );
  if (!build) return;
  const framework = carbon ?? (patched?.version ? patched : undefined);

  game.on("configure", () => {
    game.run(`practice.protocol ${build.protocol}`);
    game.run(`practice.framework ${carbon ? "carbon" : framework ? "oxide" : "vanilla"}`);
    game.run(`practice.frameworkversion "${framework?.version ?? ""}"`);
  });
  game.on("load", () => {
    writeCompanions(game);
    if (build.crashes || framework?.crashes) game.run("practice.crash");
  });
  game.on("ready", () => {
    for (const name of framework?.breaks ?? []) game.run(`${carbon ? "c" : "oxide"}.unload ${name}`);
  });
};
