import type { PracticeModule } from "../game.ts";

export function json(value: unknown): string {
  return JSON.stringify(value, null, 2);
}

function dateText(date: Date | undefined): string {
  return (date?.toISOString() ?? "0001-01-01T00:00:00").replace(/^(\d+)-(\d+)-(\d+)T(.{8}).*/, "$2/$3/$1 $4");
}

/** The commands that only report. */
export const info: PracticeModule = (game) => {
  game.convar("server.hostname", "Garrison practice server");
  game.convar("server.description", "No server description has been provided.");
  game.convar("server.maxplayers", 100);
  game.convar("practice.framerate", 240);
  game.convar("practice.protocol", "2615.274.1");
  const seconds = (since: number): number => Math.floor((Date.now() - since) / 1000);

  game.command("echo", (_, raw) => {
    game.log(raw);
    return "";
  });

  game.command("serverinfo", () =>
    json({
      Hostname: game.get("server.hostname"),
      MaxPlayers: game.number("server.maxplayers"),
      Players: game.players.size,
      Queued: 0,
      Joining: 0,
      ReservedSlots: 0,
      EntityCount: game.entities,
      GameTime: dateText(new Date()),
      Uptime: seconds(game.bootedAt),
      Map: game.get("server.levelurl") ? "Custom Map" : game.get("server.level"),
      Framerate: Math.max(1, game.number("practice.framerate") - 3 * game.players.size),
      Memory: 2400 + 35 * game.players.size,
      Collections: seconds(game.bootedAt) >> 4,
      NetworkIn: 9000 * game.players.size,
      NetworkOut: 48_000 * game.players.size,
      Restarting: game.restarting,
      SaveCreatedTime: dateText(game.saveCreatedAt),
      Version: Number.parseInt(game.get("practice.protocol"), 10),
      Protocol: game.get("practice.protocol"),
    }),
  );

  game.command("playerlist", () =>
    json(
      Array.from(game.players.values(), ({ id, name, address, joinedAt }) => ({
        SteamID: id,
        OwnerSteamID: "0",
        DisplayName: name,
        Ping: 20 + Number(id.slice(-2)),
        Address: address,
        ConnectedSeconds: seconds(joinedAt),
        ViolationLevel: 0,
        Health: 100,
      })),
    ),
  );

  game.command("status", () =>
    [
      `hostname: ${game.get("server.hostname")}`,
      `version : ${Number.parseInt(game.get("practice.protocol"), 10)} secure (secure mode enabled, connected to Steam3)`,
      `map     : ${game.get("server.level")}`,
      `players : ${game.players.size} (${game.get("server.maxplayers")} max) (0 queued) (0 joining)`,
      "",
      "id                name",
      ...Array.from(game.players.values(), ({ id, name }) => `${id} "${name.replaceAll('"', '\\"')}"`),
    ].join("\n"),
  );

  game.command("version", () => `Protocol: ${game.get("practice.protocol")}\nBranch: release`);

  game.command("console.tail", ([count = "200"]) =>
    json(
      game.history
        .slice(-Number(count))
        .map(({ text, type, time }) => ({ Message: text, Stacktrace: "", Type: type, Time: time })),
    ),
  );
};
