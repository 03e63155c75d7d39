import { createInterface, type Interface } from "node:readline";
import { Writable } from "node:stream";
import { isRefusal, Refusal } from "../../core/refusal.ts";

export interface Choice {
  readonly id: string;
  readonly name: string;
}

/** Asks at the terminal. Once the input has ended, every answer is empty, which skips the question. */
export class Questions {
  readonly #input: Interface;
  readonly #lines: AsyncIterator<string>;
  #hiding = false;

  constructor() {
    const output = new Writable({
      write: (chunk, _, done): void => {
        if (!this.#hiding) process.stdout.write(chunk);
        done();
      },
    });
    this.#input = createInterface({ input: process.stdin, output, terminal: process.stdin.isTTY });
    this.#input.on("SIGINT", () => process.exit(130));
    this.#lines = this.#input[Symbol.asyncIterator]();
  }

  /** `check` turns the answer into a value, or refuses it, and then the question is asked again. */
  async ask<Value>(
    question: string,
    check: (answer: string) => Value | Promise<Value>,
    hidden = false,
  ): Promise<Value | undefined> {
    for (;;) {
      this.#input.setPrompt(`${question} `);
      process.stdout.write(`${question} `);
      this.#hiding = hidden;
      const { value = "" }: { value?: string } = await this.#lines.next();
      this.#hiding = false;
      if (hidden || !process.stdin.isTTY) process.stdout.write("\n");
      if (value.trim() === "") return undefined;
      try {
        return await check(value.trim());
      } catch (error) {
        if (!isRefusal(error)) throw error;
        console.log(error.message);
      }
    }
  }

  show(choices: readonly Choice[]): void {
    for (const [index, { name }] of choices.entries())
      console.log(`  ${index + 1}. ${name.replace(/\p{Cc}/gu, "")}`);
  }

  /** Takes a number from the list that was shown, a name or an id. */
  pick(question: string, choices: readonly Choice[]): Promise<string | undefined> {
    return this.ask(question, (answer) => {
      const bare = (name: string): string => name.toLowerCase().replace(/^[#@]/, "");
      const chosen =
        choices[Number(answer) - 1] ??
        choices.find(({ id, name }) => id === answer || bare(name) === bare(answer));
      if (chosen) return chosen.id;
      throw new Refusal("invalid_input", `Type a number from 1 to ${choices.length}, or nothing to skip.`);
    });
  }

  close(): void {
    this.#input.close();
  }
}
