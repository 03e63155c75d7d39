import { z } from "zod";
import type { PterodactylConfig } from "../../config/remote-hosts.ts";
import { type Clock, later, MINUTE, msUntil, SECOND } from "../../core/clock.ts";
import { codeOf, messageOf } from "../../core/errors.ts";
import { VERSION } from "../../core/package.ts";
import { Refusal } from "../../core/refusal.ts";
import { Slots } from "../../core/slots.ts";
import { formatDuration } from "../../formats/duration.ts";
import { singleLine, truncate } from "../../formats/text.ts";
import { pauseAskedFor } from "../../sources/http.ts";
import { HostAway } from "../away.ts";

export interface Call {
  readonly query?: Readonly<Record<string, string>>;
  /** A buffer is sent as it is, and anything else as JSON. */
  readonly body?: object;
  readonly timeoutMs?: number;
  readonly signal?: AbortSignal | undefined;
}

type Route = `${"GET" | "POST" | "PUT" | "DELETE"} ${string}`;

/** The panel's own "no". `kind` is its name for the error, such as `TooManyBackupsException`. */
export class PanelRefusal extends Refusal {
  constructor(
    readonly status: number,
    readonly kind: string,
    message: string,
  ) {
    super(status === 409 ? "conflict" : status === 429 ? "busy" : "host_failed", message);
  }
}

/** The name of every error that the panel passes on from the game's node. */
export const FROM_THE_NODE = "DaemonConnectionException";

const AT_ONCE = 4;
/** The allowance is the account's, so some is left for its owner and for its other servers. */
const RESERVE = 20;
const CRAWL = 3 * SECOND;
/** The allowance is for a minute. A longer wait is a limit on one kind of call, such as backups. */
const LONGEST_WAIT = MINUTE + 10 * SECOND;
const TRIES = 5;

const ADVICE: Readonly<Record<number, string>> = {
  401: "Check host.pterodactyl.apiKey.",
  403: "The key must be an account's, not an application's, and its user needs that permission on the server.",
  404: "Check host.pterodactyl.url and server, and that the key's user can see that server.",
};

const errorsSchema = z.object({ errors: z.array(z.object({ code: z.string(), detail: z.string() })) });

function parse<Parsed>(text: string, shape: z.ZodType<Parsed>): Parsed | undefined {
  try {
    return shape.parse(JSON.parse(text));
  } catch {
    return undefined;
  }
}

/** A gateway's error says nothing of what became of the request. One that the panel wrote itself does. */
export function refusalFor(panel: string, route: string, status: number, body: string): Refusal {
  const { code = "", detail = "" } = parse(body, errorsSchema)?.errors[0] ?? {};
  if (status > 501 && code !== "HttpException")
    return new HostAway(`${panel} or the server's node is not answering (status ${status}).`);
  const words = truncate(singleLine(detail), 300).replace(/\.?$/, ".");
  const advice = status < 400 ? "Give host.pterodactyl.url the address that it leads to." : ADVICE[status];
  const sentences = [
    `${panel} refused ${route} (status ${status}).`,
    detail && words,
    code !== FROM_THE_NODE && advice,
  ];
  return new PanelRefusal(status, code, sentences.filter(Boolean).join(" "));
}

/** The client API of one server, within the panel's rate limits. */
export class PanelApi {
  readonly name: string;
  readonly #slots = new Slots(AT_ONCE);
  #pausedUntil = new Date(0);

  constructor(
    readonly config: PterodactylConfig,
    private readonly clock: Clock,
  ) {
    this.name = `The panel at ${new URL(config.url).host}`;
  }

  async ask<Parsed>(route: Route, shape: z.ZodType<Parsed>, call?: Call): Promise<Parsed> {
    const answer = parse(await this.send(route, call), shape);
    if (answer !== undefined) return answer;
    throw new Refusal(
      "host_failed",
      `${this.name} did not answer ${route} as Pterodactyl does. Check its url.`,
    );
  }

  /** A request that the rate limit turned away has had no effect, so it is sent again. */
  send(route: Route, call: Call = {}): Promise<string> {
    const { clock, name } = this;
    return this.#slots.run(async () => {
      for (let tries = 1; ; tries += 1) {
        const paused = msUntil(clock, this.#pausedUntil);
        if (paused > 0) await clock.sleep(paused, call.signal);
        const { status, headers, text } = await this.#request(route, call);
        const left = Number(headers.get("x-ratelimit-remaining") ?? RESERVE);
        const wait =
          status === 429 ? (pauseAskedFor(status, headers, clock.now()) ?? 0) : left < RESERVE ? CRAWL : 0;
        if (wait > LONGEST_WAIT)
          throw new PanelRefusal(status, "", `${name} allows no more of that for ${formatDuration(wait)}.`);
        if (wait > msUntil(clock, this.#pausedUntil)) this.#pausedUntil = later(clock.now(), wait);
        if (status < 300) return text;
        if (status !== 429) throw refusalFor(name, route, status, text);
        if (tries === TRIES) throw new HostAway(`${name} keeps turning requests away for its rate limit.`);
      }
    });
  }

  /** A file comes from the node, by a signed address. The key is not sent there. */
  async *download(file: string, signal?: AbortSignal): AsyncGenerator<Uint8Array> {
    const signed = z.object({ attributes: z.object({ url: z.url({ protocol: /^https?$/ }) }) });
    const { url } = (await this.ask("GET /files/download", signed, { query: { file }, signal })).attributes;
    const node = `The server's node at ${new URL(url).host}`;
    try {
      const response = await fetch(url, { signal: signal ?? null });
      if (!response.ok)
        throw refusalFor(node, `the download of ${file}`, response.status, await response.text());
      yield* response.body ?? [];
    } catch (error) {
      throw unreachable(node, error, signal);
    }
  }

  async #request(
    route: Route,
    { query, body, timeoutMs = MINUTE, signal }: Call,
  ): Promise<{ status: number; headers: Headers; text: string }> {
    const { url, server, apiKey } = this.config;
    const [method = "GET", path = ""] = route.split(" ");
    const address = new URL(`${url}/api/client/servers/${server}${path.replace(/\/$/, "")}`);
    address.search = new URLSearchParams(query).toString();
    const ending = new AbortController();
    const timer = setTimeout(
      () => ending.abort(new Error(`no answer in ${formatDuration(timeoutMs)}`)),
      timeoutMs,
    );
    try {
      const response = await fetch(address, {
        method,
        headers: {
          authorization: `Bearer ${apiKey}`,
          accept: "application/json",
          "content-type": Buffer.isBuffer(body) ? "text/plain" : "application/json",
          "user-agent": `Garrison/${VERSION}`,
        },
        body: Buffer.isBuffer(body) ? new Uint8Array(body) : body ? JSON.stringify(body) : null,
        redirect: "manual",
        signal: signal ? AbortSignal.any([signal, ending.signal]) : ending.signal,
      });
      return { status: response.status, headers: response.headers, text: await response.text() };
    } catch (error) {
      throw unreachable(this.name, error, signal);
    } finally {
      clearTimeout(timer);
    }
  }
}

function unreachable(who: string, error: unknown, signal: AbortSignal | undefined): unknown {
  if (error instanceof Refusal || signal?.aborted) return error;
  return new HostAway(`${who} cannot be reached: ${codeOf(error) ?? messageOf(error)}.`);
}
