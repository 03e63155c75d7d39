import { once } from "node:events";
import { createServer, type Server } from "node:http";
import { type WebSocket, WebSocketServer } from "ws";
import type { Output, PracticeGame } from "./game.ts";

const CLOSE_FRAME = Buffer.from([0x88, 0x02, 0x03, 0xe8]);
const MOST_WRONG_PASSWORDS = 5;
const BAN_MS = 300_000;

function send(socket: WebSocket, id: number, { type, text }: Output): void {
  const logged = type !== "Chat" && type !== "Report";
  socket.send(
    JSON.stringify(
      { Message: text, Identifier: logged ? id : -1, Type: type, Stacktrace: logged ? "" : null },
      null,
      2,
    ),
  );
}

/** Rust's WebRCON listener, with its lock-outs. It opens before the game is ready. */
export async function listen(game: PracticeGame): Promise<Server> {
  const sockets = new WebSocketServer({ noServer: true, autoPong: false });
  const waiting: (() => void)[] = [];
  const drain = (): void => {
    while (game.phase === "loading" || game.phase === "ready") {
      const next = waiting.shift();
      if (!next) return;
      next();
    }
  };
  game.on("load", drain).on("ready", drain);
  game.on("output", (output) => {
    for (const socket of sockets.clients) send(socket, 0, output);
  });
  game.command("practice.frame", (_, raw) => {
    for (const socket of sockets.clients) socket.send(raw);
    return "";
  });

  function serve(socket: WebSocket): void {
    socket.on("error", () => socket.terminate());
    socket.on("message", (data) => {
      try {
        const { Identifier: id = 0, Message: line } = JSON.parse(String(data));
        waiting.push(() => {
          game.emit("command", String(line));
          const text = game.run(String(line), (output) => send(socket, id, output));
          if (text !== undefined) send(socket, id, { type: "Generic", text });
        });
      } catch {
        socket.close(1011);
      }
      drain();
    });
  }

  let attempts: number[] = [];
  let wrongPasswords = 0;
  let bannedUntil = 0;
  const server = createServer();
  server.on("connection", (socket) => {
    attempts = [...attempts.filter((at) => at > Date.now() - 5000), Date.now()];
    if (attempts.length >= 5 && game.isOn("practice.limits")) socket.destroy();
  });
  server.on("upgrade", (request, socket, head) => {
    socket.on("error", () => socket.destroy());
    const right = request.url === `/${game.switches.get("rcon.password")}`;
    if (right && Date.now() >= bannedUntil) return sockets.handleUpgrade(request, socket, head, serve);
    if (!right)
      game.log(`RCON: IP ${request.socket.remoteAddress} attempted to connect with incorrect password.`);
    if (!right && ++wrongPasswords >= MOST_WRONG_PASSWORDS) bannedUntil = Date.now() + BAN_MS;
    socket.end(CLOSE_FRAME);
  });
  game.on("exit", () => {
    server.close();
    for (const socket of sockets.clients) socket.terminate();
  });
  await once(server.listen(Number(game.switches.get("rcon.port") ?? 28016), "127.0.0.1"), "listening");
  return server;
}
