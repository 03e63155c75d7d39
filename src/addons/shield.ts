import { type Clock, SECOND } from "../core/clock.ts";
import { reportUnexpected } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { isRefusal, Refusal } from "../core/refusal.ts";

const PATIENCE = 10 * SECOND;

/** An add-on that never finishes must not hold up whatever waits for it. */
export async function inTime<Result>(clock: Clock, work: Promise<Result> | Result): Promise<Result> {
  const over = new AbortController();
  const late = clock.sleep(PATIENCE, over.signal).then(() => {
    throw new Error(`it took more than ${PATIENCE / SECOND} seconds`);
  });
  return Promise.race([work, late]).finally(() => over.abort());
}

/** Every call into one add-on's code goes through here. */
export class Shield {
  constructor(
    readonly id: string,
    private readonly deps: { readonly log: Logger; readonly clock: Clock },
  ) {}

  /** Whatever the add-on throws becomes a refusal that names it. */
  async run<Result>(work: () => Result): Promise<Awaited<Result>> {
    try {
      return await work();
    } catch (error) {
      if (isRefusal(error)) throw error;
      const words = reportUnexpected(this.deps.log, error, `The add-on ${this.id}`);
      throw new Refusal("unavailable", `The add-on ${this.id} failed. ${words}`);
    }
  }

  /** For a call that Garrison's own features wait for. */
  briefly<Result>(work: () => Promise<Result> | Result): Promise<Result> {
    return this.run(() => inTime(this.deps.clock, work()));
  }

  /** For a call that nobody waits for, so that a failure is only logged. */
  async quietly(what: string, work: () => unknown): Promise<void> {
    await this.run(work).catch(({ message }: Refusal) =>
      this.deps.log.warn(`The add-on ${this.id} did not finish ${what}: ${message}`),
    );
  }
}
