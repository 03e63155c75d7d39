import { type Clock, later, MINUTE, msUntil, SECOND } from "../core/clock.ts";
import { codeOf, messageOf } from "../core/errors.ts";
import { VERSION } from "../core/package.ts";
import { Refusal } from "../core/refusal.ts";
import { formatDuration } from "../formats/duration.ts";
import { formatBytes } from "../formats/size.ts";

export interface Fetching {
  /** For the whole answer. The default is 15 seconds. */
  readonly timeoutMs?: number;
  /** The default is 4 MB. */
  readonly limitBytes?: number;
  readonly headers?: Readonly<Record<string, string>>;
  readonly signal?: AbortSignal | undefined;
}

const DEFAULT_LIMIT = 4 * 1024 * 1024;
const LONGEST_PAUSE = 60 * MINUTE;

/** How long a source asks to be left alone, if it does. GitHub says so with a 403 and an empty allowance. */
export function pauseAskedFor(status: number, headers: Headers, now: Date): number | undefined {
  const spent = headers.get("x-ratelimit-remaining") === "0";
  const retryAfter = headers.get("retry-after");
  if (status !== 429 && !spent && !(retryAfter && status >= 400)) return undefined;
  const waits = [
    Number(retryAfter) * SECOND,
    Date.parse(retryAfter ?? "") - now.getTime(),
    Number(headers.get("x-ratelimit-reset")) * SECOND - now.getTime(),
  ];
  return Math.min(waits.find((ms) => ms > 0) ?? MINUTE, LONGEST_PAUSE);
}

async function readBody(response: Response, limitBytes: number, host: string): Promise<Buffer> {
  const tooLarge = new Refusal(
    "unavailable",
    `${host} sent more than the limit of ${formatBytes(limitBytes)}.`,
  );
  if (Number(response.headers.get("content-length")) > limitBytes) throw tooLarge;
  const chunks: Uint8Array[] = [];
  let size = 0;
  for await (const chunk of response.body ?? []) {
    size += chunk.length;
    if (size > limitBytes) throw tooLarge;
    chunks.push(chunk);
  }
  return Buffer.concat(chunks);
}

/**
 * The one door to release servers and catalogues. A 404 is the refusal `not_found`, a rate limit is `busy`, and
 * any other failure is `unavailable`. A source that has asked for a pause is not contacted until it is over.
 */
export class Http {
  readonly #pausedUntil = new Map<string, Date>();

  constructor(private readonly deps: { readonly clock: Clock }) {}

  async bytes(url: string, fetching: Fetching = {}): Promise<Buffer> {
    const { timeoutMs = 15 * SECOND, limitBytes = DEFAULT_LIMIT, signal } = fetching;
    const address = URL.parse(url);
    if (!address || !/^https?:$/.test(address.protocol))
      throw new Refusal("invalid_input", "Only an http or https address can be fetched.");
    const { host } = address;
    this.#refuseIfPaused(host);
    const ending = new AbortController();
    const timer = setTimeout(() => ending.abort(), timeoutMs);
    try {
      const response = await fetch(address, {
        headers: { "user-agent": `Garrison/${VERSION}`, ...fetching.headers },
        signal: signal ? AbortSignal.any([signal, ending.signal]) : ending.signal,
      });
      const now = this.deps.clock.now();
      const pause = pauseAskedFor(response.status, response.headers, now);
      if (pause !== undefined) this.#pausedUntil.set(host, later(now, pause));
      if (response.ok) return await readBody(response, limitBytes, host);
      this.#refuseIfPaused(host);
      const code = response.status === 404 ? "not_found" : "unavailable";
      throw new Refusal(code, `${host} answered with status ${response.status}.`);
    } catch (error) {
      if (error instanceof Refusal || signal?.aborted) throw error;
      const cause = ending.signal.aborted
        ? `did not answer within ${formatDuration(timeoutMs)}`
        : `could not be reached: ${codeOf(error) ?? messageOf(error)}`;
      throw new Refusal("unavailable", `${host} ${cause}.`);
    } finally {
      clearTimeout(timer);
      ending.abort();
    }
  }

  /** `shape` is usually a Zod schema. */
  async json<Parsed>(
    url: string,
    shape: { parse(value: unknown): Parsed },
    fetching?: Fetching,
  ): Promise<Parsed> {
    const body = await this.bytes(url, fetching);
    try {
      return shape.parse(JSON.parse(new TextDecoder().decode(body)));
    } catch {
      throw new Refusal("unavailable", `${new URL(url).host} sent an answer that Garrison cannot read.`);
    }
  }

  #refuseIfPaused(host: string): void {
    const until = this.#pausedUntil.get(host);
    const left = until ? msUntil(this.deps.clock, until) : 0;
    if (left > 0)
      throw new Refusal("busy", `${host} limits requests. It can be asked again in ${formatDuration(left)}.`);
  }
}
