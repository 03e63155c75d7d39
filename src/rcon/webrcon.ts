import { once } from "node:events";
import type { Socket } from "node:net";
import { WebSocket } from "ws";
import { codeOf, messageOf } from "../core/errors.ts";
import { authority } from "../core/ports.ts";
import { ENGLISH } from "../messages/catalogue.ts";
import {
  CONNECT_TIMEOUT,
  LARGEST_REPLY,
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

/** The game compares the URL's path as it arrives, so a password that a URL would respell can never match. */
export function webRconPasswordFault(password: string): string | undefined {
  const url = URL.parse(`ws://game/${password}`);
  if (url && url.pathname + url.search === `/${password}`) return undefined;
  return "holds a character that WebRCON cannot carry. Give the game a password of letters, digits, _ . and -";
}

export const openWebRcon: OpenSession = async ({ host, port, password, tls }, listener, signal) => {
  const socket = new WebSocket(`${tls ? "wss" : "ws"}://${authority(host, port)}/${password}`, {
    handshakeTimeout: CONNECT_TIMEOUT,
    maxPayload: LARGEST_REPLY,
    perMessageDeflate: false,
    // A cut-off name in a log line must not cost the connection.
    skipUTF8Validation: true,
    // One frame for each turn of the event loop, so that a flooding console cannot keep commands waiting.
    allowSynchronousEvents: false,
  });
  const session = new WebRconSession(socket, listener);
  try {
    await once(socket, "open", { signal });
    return session;
  } catch (error) {
    session.close();
    // The game answers a wrong password with a bare close frame where the HTTP response should be.
    const answer = error instanceof Error && "rawPacket" in error ? error.rawPacket : undefined;
    if (codeOf(error) === "HPE_INVALID_CONSTANT" && Buffer.isBuffer(answer) && answer[0] === 0x88) {
      throw new WrongPassword();
    }
    throw error;
  }
};

interface Request {
  readonly id: number;
  readonly frames: string[];
  readonly timer: NodeJS.Timeout;
  size: number;
  resolve(reply: RconReply): void;
  reject(error: Error): void;
}

interface Frame {
  readonly id: number;
  readonly type: string;
  readonly text: string;
}

function parseFrame(data: string): Frame {
  const { Identifier: id, Message: text, Type: type } = JSON.parse(data);
  if (typeof id !== "number" || typeof text !== "string")
    throw new Error("it has no Identifier or no Message");
  return { id, text, type: typeof type === "string" ? type : "Generic" };
}

/**
 * Nothing marks the last frame of a reply, and an unknown command gets no frame at all. Commands run in order,
 * though, so each is followed by an `echo`: when that comes back, the reply is whole.
 */
class WebRconSession implements Session {
  readonly closed: Promise<string>;
  readonly #byId = new Map<number, Request>();
  readonly #byMarker = new Map<number, Request>();
  #stream: Socket | undefined;
  #lastId = 1000;
  #cause = ENGLISH.causeClosed;

  constructor(
    private readonly socket: WebSocket,
    private readonly listener: SessionListener,
  ) {
    socket.once("upgrade", (response) => {
      this.#stream = response.socket;
    });
    socket.on("message", (data) => this.#receive(data.toString()));
    socket.on("error", (error) => {
      this.#cause = messageOf(error);
    });
    this.closed = new Promise((resolve) =>
      socket.on("close", () => {
        for (const marker of this.#byMarker.keys()) this.#take(marker)?.reject(unanswered(this.#cause));
        resolve(this.#cause);
      }),
    );
  }

  send(command: string, timeoutMs: number): Promise<RconReply> {
    if (this.socket.readyState !== WebSocket.OPEN) return Promise.reject(unsent());
    const id = nextId(this.#lastId);
    const marker = nextId(id);
    this.#lastId = marker;
    return new Promise((resolve, reject) => {
      const timer = setTimeout(() => this.#giveUp(marker), timeoutMs);
      const request = { id, frames: [], size: 0, timer, resolve, reject };
      this.#byId.set(id, request);
      this.#byMarker.set(marker, request);
      // Both frames leave in one packet.
      this.#stream?.cork();
      this.#write(id, command);
      this.#write(marker, "echo .");
      this.#stream?.uncork();
    });
  }

  /** The game does not answer a close frame, so there is no handshake to wait for. */
  close(): void {
    this.socket.terminate();
  }

  #write(id: number, command: string): void {
    this.socket.send(JSON.stringify({ Identifier: id, Message: command, Name: "Garrison" }));
  }

  #receive(data: string): void {
    let frame: Frame;
    try {
      frame = parseFrame(data);
    } catch (error) {
      this.listener.onBadFrame(messageOf(error));
      return;
    }
    const { id, type, text } = frame;
    const request = this.#byId.get(id);
    if (request) {
      request.frames.push(text);
      request.size += text.length;
      if (request.size > LARGEST_REPLY) this.#drop(ENGLISH.causeReplyTooLarge);
    }
    if (text !== "" && (request || id <= 0)) this.listener.onLine({ type, text, solicited: id > 0 });
    const finished = this.#take(id);
    finished?.resolve(replyOf(finished.frames, finished.frames.length > 0));
  }

  #giveUp(marker: number): void {
    this.#take(marker)?.reject(unanswered(ENGLISH.causeTimedOut));
    // While a more patient command waits, the game may only be busy with it. Otherwise the socket may be half open.
    if (this.#byMarker.size === 0) this.#drop(ENGLISH.causeSilent);
  }

  #drop(cause: string): void {
    this.#cause = cause;
    this.close();
  }

  #take(marker: number): Request | undefined {
    const request = this.#byMarker.get(marker);
    if (!request) return undefined;
    clearTimeout(request.timer);
    this.#byMarker.delete(marker);
    this.#byId.delete(request.id);
    return request;
  }
}
