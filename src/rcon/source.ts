import { once } from "node:events";
import { connect, type Socket } from "node:net";
import { encodePacket, type Packet, PacketType } from "rcon-client/lib/packet.js";
import { messageOf } from "../core/errors.ts";
import { Refusal } from "../core/refusal.ts";
import { ENGLISH } from "../messages/catalogue.ts";
import { PacketReader } from "./packet-reader.ts";
import {
  CONNECT_TIMEOUT,
  LARGEST_REPLY,
  loggedIn,
  nextId,
  type OpenSession,
  type RconReply,
  replyOf,
  type Session,
  type SessionListener,
  unanswered,
  unsent,
  WrongPassword,
} from "./session.ts";

/** The ways in which games differ in speaking Source RCON. */
export interface Dialect {
  /**
   * How the end of a reply shows. `marker`: the game answers an empty packet sent after the command. `single`:
   * one packet is all. `closing`: a last packet has the id -1.
   */
  readonly end: "marker" | "single" | "closing";
  readonly longestCommand: number;
  /** The game neither echoes ids nor counts the bytes of non-ASCII text. */
  readonly sloppy?: true;
  /** What the game answers to a command that it does not have. */
  readonly unknown?: RegExp;
}

const CONSOLE_LINE = 4;
const SHORT_PACKET_WAIT = 250;

export function sourceRcon(dialect: Dialect): OpenSession {
  return async ({ host, port, password }, listener, signal) => {
    const socket = connect({ host, port, noDelay: true, keepAlive: true });
    const session = new SourceSession(socket, dialect, listener);
    const timer = setTimeout(() => socket.destroy(new Error(ENGLISH.causeLoginTimedOut)), CONNECT_TIMEOUT);
    return loggedIn(session, signal, async () => {
      await once(socket, "connect", { signal });
      await session.logIn(password);
    }).finally(() => clearTimeout(timer));
  };
}

/**
 * Speaks through rcon-client's packet codec but not its session, which cuts long replies short, can take a
 * refused login for a good one, and leaves queued commands to run after a reconnect. One command is in flight at
 * a time, because several games hang or disconnect on overlapping ones.
 */
class SourceSession implements Session {
  readonly closed: Promise<string>;
  readonly #reader = new PacketReader();
  #queue: Promise<unknown> = Promise.resolve();
  #onPacket: ((packet: Packet) => void) | undefined;
  #onClose: (() => void) | undefined;
  #shortPacketTimer: NodeJS.Timeout | undefined;
  #lastId = 1000;
  #cause = ENGLISH.causeClosed;

  constructor(
    private readonly socket: Socket,
    private readonly dialect: Dialect,
    private readonly listener: SessionListener,
  ) {
    socket.on("data", (chunk: Buffer) => this.#receive(chunk));
    socket.on("error", (error) => {
      this.#cause = messageOf(error);
    });
    this.closed = new Promise((resolve) =>
      socket.on("close", () => {
        this.#onClose?.();
        resolve(this.#cause);
      }),
    );
  }

  logIn(password: string): Promise<void> {
    return new Promise((resolve, reject) => {
      this.#onClose = () => reject(new Error(this.#cause));
      this.#onPacket = ({ type, id }) => {
        // Some games send an empty reply first, whatever the password.
        if (type !== PacketType.AuthResponse) return;
        if (id === -1) reject(new WrongPassword());
        else resolve();
      };
      this.#write(PacketType.Auth, password);
    });
  }

  send(command: string, timeoutMs: number): Promise<RconReply> {
    const { longestCommand } = this.dialect;
    if (Buffer.byteLength(command) > longestCommand) {
      return Promise.reject(
        new Refusal("invalid_input", `This game takes commands of up to ${longestCommand} bytes.`),
      );
    }
    const reply = this.#queue.then(() => this.#exchange(command, timeoutMs));
    this.#queue = reply.catch(() => undefined);
    return reply;
  }

  close(): void {
    this.socket.destroy();
  }

  #exchange(command: string, timeoutMs: number): Promise<RconReply> {
    if (!this.socket.writable) return Promise.reject(unsent());
    const { end, sloppy, unknown } = this.dialect;
    // A late reply could not be told from the next command's, so a time-out costs the connection.
    const timer = setTimeout(() => this.#drop(ENGLISH.causeTimedOut), timeoutMs);
    return new Promise<RconReply>((resolve, reject) => {
      const id = this.#write(PacketType.Command, command);
      const chunks: Buffer[] = [];
      let size = 0;
      let marker: number | undefined;
      this.#onClose = () => reject(unanswered(this.#cause));
      this.#onPacket = (packet) => {
        const ours = packet.id === id || (sloppy === true && packet.id === 0);
        if (ours) chunks.push(packet.payload);
        size += packet.payload.length;
        if (size > LARGEST_REPLY) this.#drop(ENGLISH.causeReplyTooLarge);
        // Minecraft disconnects if two packets arrive together, so the marker waits for the first chunk.
        if (ours && end === "marker") marker ??= this.#write(PacketType.CommandResponse, "");
        if (!{ single: ours, marker: packet.id === marker, closing: packet.id === -1 }[end]) return;
        this.#onPacket = undefined;
        const frames = (end === "closing" ? chunks : [Buffer.concat(chunks)]).map(String);
        resolve(replyOf(frames, !unknown?.test(frames[0] ?? "")));
      };
    }).finally(() => clearTimeout(timer));
  }

  #write(type: number, body: string): number {
    this.#lastId = nextId(this.#lastId);
    this.socket.write(encodePacket({ id: this.#lastId, type, payload: Buffer.from(body) }));
    return this.#lastId;
  }

  #receive(chunk: Buffer): void {
    try {
      for (const packet of this.#reader.push(chunk)) this.#route(packet);
    } catch (error) {
      this.listener.onBadFrame(messageOf(error));
      this.#drop(messageOf(error));
    }
    if (!this.dialect.sloppy) return;
    clearTimeout(this.#shortPacketTimer);
    this.#shortPacketTimer = setTimeout(
      () => this.#route(this.#reader.takeShort()),
      SHORT_PACKET_WAIT,
    ).unref();
  }

  #route(packet: Packet | undefined): void {
    if (packet?.type === CONSOLE_LINE) {
      const solicited = this.#onPacket !== undefined;
      this.listener.onLine({ type: "Generic", text: String(packet.payload), solicited });
    } else if (packet) {
      this.#onPacket?.(packet);
    }
  }

  #drop(cause: string): void {
    this.#cause = cause;
    this.close();
  }
}
