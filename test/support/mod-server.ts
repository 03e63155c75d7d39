import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { createInterface } from "node:readline";
import { type Scope, thisTest } from "./scope.ts";

const BANNER = "ScheduleOne Dedicated Server Console\r\nType 'help' for commands.\r\nConnected at noon.\r\n";

/** A stand-in for DedicatedServerMod's TCP console. It is no evidence about the real one. */
export async function modServer({ password = "coop-password", limit = 3 } = {}, scope: Scope = thisTest) {
  const state = {
    uptime: "01:02:03",
    players: [] as { id: string; name: string }[],
    commands: [] as string[],
  };
  const sockets = new Set<Socket>();

  function answer(line: string) {
    const words = Array.from(
      line.matchAll(/"((?:[^"\\]|\\.)*)"|(\S+)/g),
      ([, quoted, bare]) => bare ?? quoted?.replace(/\\(.)/g, "$1"),
    );
    const [name, who = "", reason] = words;
    const player =
      state.players.find(({ id }) => id === who) ?? state.players.find((each) => each.name.includes(who));
    if (name === "serverinfo")
      return `=== Server Information ===\r\nServer Name: Coop\r\nPlayers: ${state.players.length}/16\r\nUptime: ${state.uptime}\r\n=== Permissions ===\r\nBanned Players: 7`;
    if (name === "listplayers") {
      const rows = state.players.map((each) => `\r\n  ${each.name} [OPERATOR] - Online (03:10)`);
      return rows.length > 0
        ? `Connected players (${rows.length}/16):${rows.join("")}`
        : "No players currently connected";
    }
    state.commands.push(line);
    if (name === "save") return "Manual save triggered successfully";
    if (name === "reloadpermissions") return "Permissions reloaded successfully.";
    if (name === "unban") return `[WARN] Steam ID ${who} is not banned`;
    if (name !== "kick" && name !== "ban") return `[ERR] Unknown command: ${name}`;
    if (!player) return `[ERR] Player not found: ${who}`;
    state.players = state.players.filter((each) => each !== player);
    return name === "kick"
      ? `Kicked ${player.name}: ${reason}`
      : `Banned ${player.name} (${player.id}): ${reason}`;
  }

  const server = createServer({ noDelay: true }, (socket) => {
    socket.on("error", () => undefined).on("close", () => sockets.delete(socket));
    if (sockets.add(socket).size > limit)
      return void socket.end(`TCP console connection limit reached (${limit}).\r\n`);
    let admitted = password === "";
    socket.write(BANNER + (admitted ? "> " : "Password: "));
    const lines = createInterface({ input: socket }).on("error", () => undefined);
    lines.on("line", (line) => {
      if (!admitted && line !== password) return void socket.end("Authentication failed.\r\n");
      // The prompt comes in two parts, as it may over a network.
      socket.write(`${admitted ? answer(line) : "Authenticated."}\r\n>`, () =>
        setImmediate(() => socket.write(" ")),
      );
      admitted = true;
    });
  }).listen(0, "127.0.0.1");
  await once(server, "listening");
  scope(() => {
    for (const socket of sockets) socket.destroy();
    server.close();
  });
  const rcon = {
    host: "127.0.0.1",
    port: (server.address() as AddressInfo).port,
    password: password || "unused",
  };
  return { state, rcon, config: { game: "schedule1", rcon } };
}
