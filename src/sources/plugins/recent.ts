import { type Clock, later, MINUTE, msUntil } from "../../core/clock.ts";

const FRESH = 10 * MINUTE;

/** Answers of the last few minutes, so that ten servers with one plugin cost one request. A failure is not kept. */
export class Recent<Value> {
  readonly #answers = new Map<string, { readonly value: Promise<Value>; readonly until: Date }>();

  constructor(private readonly clock: Clock) {}

  get(key: string, ask: () => Promise<Value>): Promise<Value> {
    const known = this.#answers.get(key);
    if (known && msUntil(this.clock, known.until) > 0) return known.value;
    const value = ask();
    this.#answers.set(key, { value, until: later(this.clock.now(), FRESH) });
    value.catch(() => this.forget(key));
    return value;
  }

  forget(key: string): void {
    this.#answers.delete(key);
  }
}
