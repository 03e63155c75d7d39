import { setTimeout as delay } from "node:timers/promises";
import type { Client, ClientChannel } from "ssh2";
import { MINUTE } from "../../core/clock.ts";
import { messageOf } from "../../core/errors.ts";
import { complaintOf, type ProgramResult } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import { Slots } from "../../core/slots.ts";
import { ask, type Link } from "./link.ts";

export interface Scripting {
  readonly timeoutMs?: number | undefined;
  /** With one, all that the script started ends when it is given up or the connection is lost. */
  readonly tether?: true;
  readonly signal?: AbortSignal | undefined;
}

/** OpenSSH allows ten channels on a connection. One is SFTP's, and one that has just closed still counts. */
const CHANNELS = 4;
const OPENING_TRIES = 25;
/** Divides what a login's own start-up files print from the script's output. */
const BEGIN = "garrison-begins";
const TETHER = "{ cat <&3; kill -s TERM -- -$$; } >/dev/null 2>&1 &";

export function shellWord(text: string): string {
  if (text.includes("\0")) throw new Refusal("invalid_input", "A command cannot hold a NUL character.");
  return `'${text.replaceAll("'", "'\\''")}'`;
}

/**
 * Runs scripts of Garrison's on the machine. Values reach them only as arguments. They travel on standard input, so
 * the login shell, whichever it is, reads none of them, and a script that arrives in part does not run at all.
 */
export class Shell {
  readonly #slots = new Slots(CHANNELS);

  constructor(private readonly link: Link) {}

  run(script: string, args: readonly string[], scripting: Scripting = {}): Promise<ProgramResult> {
    const { link } = this;
    const lines = [
      `set -- ${args.map(shellWord).join(" ")}`,
      `echo ${BEGIN}`,
      scripting.tether ? TETHER : "",
    ];
    const text = `{\n${lines.join("\n")}\nexec 3<&-\n${script}\nexit\n} 3<&0 </dev/null\n`;
    const noShell = (cause: string): Refusal =>
      new Refusal(
        "host_failed",
        `${link.address} runs no commands for ${link.config.user} (${cause}). If it offers only SFTP, set host.ssh.shell = false.`,
      );
    return this.#slots.run(() =>
      link.use(async ({ client }) => {
        scripting.signal?.throwIfAborted();
        const channel = await openChannel(client).catch((error: unknown) => {
          throw noShell(messageOf(error));
        });
        const result = await converse(channel, text, scripting);
        scripting.signal?.throwIfAborted();
        const begin = result.stdout.indexOf(`${BEGIN}\n`);
        if (begin < 0) throw noShell(complaintOf(result));
        return { ...result, stdout: result.stdout.slice(begin + BEGIN.length + 1) };
      }),
    );
  }

  /** The output of a script that must succeed. `what` begins the sentence that says it did not. */
  async output(
    what: string,
    script: string,
    args: readonly string[],
    scripting?: Scripting,
  ): Promise<string> {
    const result = await this.run(script, args, scripting);
    if (result.exitCode === 0) return result.stdout;
    throw new Refusal("host_failed", `${what} failed on ${this.link.address}: ${complaintOf(result)}.`);
  }
}

/** A server that allows fewer channels turns one away, with a `reason`, until another has ended. */
function openChannel(client: Client, tries = 1): Promise<ClientChannel> {
  return ask<ClientChannel>((done) => client.exec("exec sh", done)).catch(async (error: Error) => {
    if (!("reason" in error) || tries === OPENING_TRIES) throw error;
    await delay(tries * 20);
    return openChannel(client, tries + 1);
  });
}

function converse(
  channel: ClientChannel,
  text: string,
  { timeoutMs = MINUTE, signal }: Scripting,
): Promise<ProgramResult> {
  return new Promise((resolve) => {
    const output = { stdout: "", stderr: "" };
    const finish = (exitCode?: number | null): void => {
      clearTimeout(timer);
      signal?.removeEventListener("abort", giveUp);
      resolve({ exitCode: exitCode ?? null, ...output });
    };
    const giveUp = (): void => {
      channel.close();
      finish();
    };
    const timer = setTimeout(giveUp, timeoutMs).unref();
    signal?.addEventListener("abort", giveUp);
    for (const [name, stream] of [
      ["stdout", channel],
      ["stderr", channel.stderr],
    ] as const) {
      stream.setEncoding("utf8").on("data", (chunk: string) => {
        output[name] += chunk;
      });
    }
    channel.on("error", giveUp).on("close", finish).write(text);
  });
}
