import { vi } from "vitest";

/** Repeats an assertion until it holds. Unlike `expect.poll`, it also works in `beforeAll`. */
export function eventually<Result>(assertion: () => Result | Promise<Result>) {
  return vi.waitFor(assertion, { timeout: 60_000, interval: 25 });
}
