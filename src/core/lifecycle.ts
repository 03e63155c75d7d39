import type { Logger } from "./logger.ts";

/** Work that goes on in the background between its start and its stop. */
export interface Duty {
  start(): void | Promise<void>;
  stop(): void | Promise<void>;
}

/** Starts duties in the order in which they were added, and stops those that started in reverse. */
export class Duties implements Duty {
  readonly #all: Duty[] = [];
  readonly #started: Duty[] = [];

  constructor(private readonly log: Logger) {}

  add<Added extends Duty>(duty: Added): Added {
    this.#all.push(duty);
    return duty;
  }

  async start(): Promise<void> {
    for (const duty of this.#all) {
      this.#started.push(duty);
      await duty.start();
    }
  }

  async stop(): Promise<void> {
    for (const duty of this.#started.splice(0).reverse()) {
      try {
        await duty.stop();
      } catch (error) {
        this.log.error({ err: error }, "A part of Garrison did not stop cleanly");
      }
    }
  }
}
