import type { Logger } from "./logger.ts";

type Listener<Payload> = (payload: Payload) => unknown;

/** A typed event source on which a listener that throws or rejects is logged and harms nobody else. */
export class Emitter<Events> {
  readonly #listeners: { [Name in keyof Events]?: Listener<Events[Name]>[] } = {};

  constructor(private readonly log: Logger) {}

  /** Returns the function that unsubscribes. */
  on<Name extends keyof Events>(name: Name, listener: Listener<Events[Name]>): () => void {
    this.#listeners[name] = [...(this.#listeners[name] ?? []), listener];
    return () => {
      this.#listeners[name] = this.#listeners[name]?.filter((other) => other !== listener);
    };
  }

  emit<Name extends keyof Events>(name: Name, payload: Events[Name]): void {
    for (const listener of this.#listeners[name] ?? []) {
      try {
        const result = listener(payload);
        if (result instanceof Promise) result.catch((error: unknown) => this.#report(name, error));
      } catch (error) {
        this.#report(name, error);
      }
    }
  }

  #report(name: keyof Events, error: unknown): void {
    this.log.error({ err: error }, `A listener for ${String(name)} failed`);
  }
}
