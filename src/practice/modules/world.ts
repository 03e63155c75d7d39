import { appendFileSync, existsSync, mkdirSync, readFileSync, renameSync, writeFileSync } from "node:fs";
import type { PracticeGame, PracticeModule } from "../game.ts";

function saveName(game: PracticeGame): string {
  const [, protocol] = game.get("practice.protocol").split(".");
  return `proceduralmap.${game.get("server.worldsize")}.${game.get("server.seed")}.${protocol}.sav`;
}

/** Holds up everything, as a save does on the game's one thread. */
function block(ms: number): void {
  Atomics.wait(new Int32Array(new SharedArrayBuffer(4)), 0, 0, ms);
}

/** The server's folder: its config files, its save and its command history. */
export const world: PracticeModule = (game) => {
  game.convar("server.level", "Procedural Map");
  game.convar("server.levelurl", "");
  game.convar("server.seed", 1337);
  game.convar("server.worldsize", 4500);
  game.convar("practice.history", true);
  game.convar("practice.savems", 0);
  game.convar("practice.savebytes", 0);
  game.convar("practice.failsave", false);
  // How many of the coming saves find an autosave under way.
  game.convar("practice.autosaves", 0);

  game.on("configure", () => {
    for (const folder of ["cfg", "command_history"]) mkdirSync(game.path(folder), { recursive: true });
    for (const file of ["serverauto", "server", "bans", "users"].map((name) =>
      game.path("cfg", `${name}.cfg`),
    )) {
      const lines = existsSync(file) ? readFileSync(file, "utf8").split(/\r?\n/) : [];
      for (const line of lines) if (!line.trim().startsWith("#")) game.run(line);
    }
  });

  game.on("load", () => {
    const file = game.path(saveName(game));
    if (!existsSync(file)) game.log(`Couldn't load ${file} - file doesn't exist`, "Warning");
    const { createdAt = Date.now(), entities = 81_000 } = existsSync(file)
      ? JSON.parse(readFileSync(file, "utf8"))
      : {};
    game.saveCreatedAt = new Date(createdAt);
    game.entities = entities;
  });

  game.on("command", (line) => {
    if (!game.isOn("practice.history")) return;
    const now = new Date().toISOString();
    appendFileSync(
      game.path("command_history", `commands_${now.slice(0, 10)}.log`),
      `[${now}] [RCON 127.0.0.1] ${line}\n`,
    );
  });

  function save(): void {
    block(game.number("practice.savems"));
    if (game.isOn("practice.failsave")) {
      game.log("Couldn't write save file! We got an exception: Disk full", "Error");
    } else {
      const file = game.path(saveName(game));
      writeFileSync(
        `${file}.new`,
        JSON.stringify({ createdAt: game.saveCreatedAt?.getTime(), entities: game.entities }).padEnd(
          game.number("practice.savebytes"),
        ),
      );
      if (existsSync(`${file}.1`)) renameSync(`${file}.1`, `${file}.2`);
      if (existsSync(file)) renameSync(file, `${file}.1`);
      renameSync(`${file}.new`, file);
      game.log(`Saved ${game.entities.toLocaleString("en-US")} ents, cache(0.21), write(0.03), disk(0.02).`);
    }
    game.log("Saving complete");
  }

  game.command("server.save", () => {
    game.log("Invalidate Network Cache took 0.04 seconds");
    const autosaves = game.number("practice.autosaves");
    if (autosaves > 0) game.run(`practice.autosaves ${autosaves - 1}`);
    else save();
    return "";
  });

  game.command("server.writecfg", () => {
    game.emit("writeConfig");
    return "Config Saved";
  });
};
