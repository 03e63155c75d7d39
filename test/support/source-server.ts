import { once } from "node:events";
import { type AddressInfo, createServer, type Socket } from "node:net";
import { thisTest } from "./scope.ts";

export type Flavour = "valve" | "minecraft" | "single" | "palworld" | "rust";

export function packet(id: number, type: number, body: string | Buffer, claimedExtra = 0) {
  const head = Buffer.alloc(12);
  head.writeInt32LE(Buffer.byteLength(body) + 10 + claimedExtra, 0);
  head.writeInt32LE(id, 4);
  head.writeInt32LE(type, 8);
  return Buffer.concat([head, Buffer.from(body), Buffer.alloc(2)]);
}

function replyPackets(flavour: Flavour, id: number, text: string) {
  const bytes = Buffer.from(text);
  if (flavour === "single") return [packet(id, 0, text)];
  if (flavour === "palworld") return [packet(0, 0, text, bytes.length - text.length)];
  if (flavour === "rust") return [...text.split("\f").map((line) => packet(id, 0, line)), packet(-1, 0, "")];
  // Cut by bytes, so a character can lie across two packets.
  const count = Math.max(1, Math.ceil(bytes.length / 4096));
  return Array.from({ length: count }, (_, index) =>
    packet(id, 0, bytes.subarray(index * 4096, (index + 1) * 4096)),
  );
}

/** A Source RCON server with one game's habits. An answer of undefined is never sent. */
export async function sourceServer(
  flavour: Flavour,
  answer: (command: string, socket: Socket) => string | undefined,
) {
  const password = "source-password";
  const commands: string[] = [];
  const sockets = new Set<Socket>();
  const server = createServer({ noDelay: true }, (socket) => {
    sockets.add(socket.on("error", () => undefined));
    socket.on("data", (data: Buffer) => {
      // Minecraft hangs up unless one read is one packet, and no other game needs more.
      if (data.length !== data.readInt32LE(0) + 4) return socket.destroy();
      const [id, type, body] = [data.readInt32LE(4), data.readInt32LE(8), String(data.subarray(12, -2))];
      if (type === 3) {
        if (flavour === "valve" || flavour === "rust") socket.write(packet(id, 0, ""));
        return socket.write(packet(body === password ? id : -1, 2, ""));
      }
      if (type === 0) {
        if (flavour === "valve")
          return socket.write(Buffer.concat([packet(id, 0, ""), packet(id, 0, "\0\u0001\0\0")]));
        return flavour === "minecraft" ? socket.write(packet(id, 0, "Unknown request 0")) : socket.destroy();
      }
      commands.push(body);
      const text = answer(body, socket);
      if (text !== undefined) socket.write(Buffer.concat(replyPackets(flavour, id, text)));
    });
  });
  await once(server.listen(0, "127.0.0.1"), "listening");
  thisTest(() => {
    server.close();
    for (const socket of sockets) socket.destroy();
  });
  return { port: (server.address() as AddressInfo).port, password, commands };
}
