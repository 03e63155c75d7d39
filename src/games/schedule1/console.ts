import { connect, type Socket } from "node:net";
import { messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import {
  CONNECT_TIMEOUT,
  LARGEST_REPLY,
  loggedIn,
  type OpenSession,
  type RconReply,
  replyOf,
  type Session,
  unanswered,
  unsent,
  WrongPassword,
} from "../../rcon/session.ts";

const PROMPT = /(^|\n)> $/;
const GREETED = /(^|\n)(> |Password: )$/;
const NOT_ASCII = /[^ -~\t]/;

/** DedicatedServerMod's TCP console: a banner, perhaps a password, then a prompt after each reply. */
export const openModConsole: OpenSession = async ({ host, port, password }, _listener, signal) => {
  const session = new ModConsole(connect({ host, port, noDelay: true, keepAlive: true }));
  return loggedIn(session, signal, () => session.logIn(password));
};

class ModConsole implements Session {
  readonly closed: Promise<string>;
  #queue: Promise<unknown> = Promise.resolve();
  #received = "";
  /** The end of what was received, which is all that has to be searched for a prompt. */
  #tail = "";
  #onChange: (() => void) | undefined;
  #failure: Error | undefined;

  constructor(private readonly socket: Socket) {
    socket.setEncoding("utf8").on("data", (text: string) => {
      this.#received += text;
      this.#tail = (this.#tail + text).slice(-32);
      if (this.#received.length > LARGEST_REPLY) socket.destroy(new Error("its reply was too large"));
      this.#onChange?.();
    });
    socket.on("error", (error) => {
      this.#failure = error;
    });
    this.closed = new Promise((resolve) =>
      socket.on("close", () => {
        this.#failure ??= new Error("the game closed the connection");
        this.#onChange?.();
        resolve(messageOf(this.#failure));
      }),
    );
  }

  async logIn(password: string): Promise<void> {
    try {
      if (PROMPT.test(await this.#readUntil(GREETED, CONNECT_TIMEOUT))) return;
      if (NOT_ASCII.test(password)) throw new Error("its console cannot read a password that is not ASCII");
      this.socket.write(`${password}\n`);
      await this.#readUntil(PROMPT, CONNECT_TIMEOUT);
    } catch (error) {
      if (this.#received.includes("Authentication failed")) throw new WrongPassword();
      if (!this.#received.includes("connection limit reached")) throw error;
      throw new Error("its console is at its connection limit, tcpConsoleMaxConnections");
    }
  }

  send(command: string, timeoutMs: number): Promise<RconReply> {
    if (NOT_ASCII.test(command))
      return Promise.reject(new Refusal("invalid_input", "This console takes one line of ASCII text."));
    const reply = this.#queue.then(() => this.#exchange(command, timeoutMs));
    this.#queue = reply.catch(() => undefined);
    return reply;
  }

  close(): void {
    this.socket.destroy();
  }

  async #exchange(command: string, timeoutMs: number): Promise<RconReply> {
    if (!this.socket.writable) throw unsent();
    // Nothing is ever pushed, so whatever is here is the rest of a log that imitated the prompt.
    this.#take();
    this.socket.write(`${command}\n`);
    const answer = await this.#readUntil(PROMPT, timeoutMs).catch((error: unknown) => {
      throw unanswered(messageOf(error));
    });
    const text = answer.slice(0, -2).replaceAll("\r\n", "\n").trimEnd();
    return replyOf([text], !text.startsWith("[ERR] Unknown command"));
  }

  /** A late reply could not be told from the next command's, so a time-out costs the connection. */
  #readUntil(ending: RegExp, timeoutMs: number): Promise<string> {
    const timer = setTimeout(
      () => this.socket.destroy(new Error("the game did not answer in time")),
      timeoutMs,
    );
    return new Promise<string>((resolve, reject) => {
      this.#onChange = () => {
        if (ending.test(this.#tail)) resolve(this.#take());
        else if (this.#failure) reject(this.#failure);
      };
      this.#onChange();
    }).finally(() => {
      this.#onChange = undefined;
      clearTimeout(timer);
    });
  }

  #take(): string {
    const text = this.#received;
    [this.#received, this.#tail] = ["", ""];
    return text;
  }
}
