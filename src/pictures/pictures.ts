import { type ChildProcess, fork } from "node:child_process";
import { constants, setPriority } from "node:os";
import { MINUTE } from "../core/clock.ts";
import { packagePath } from "../core/package.ts";
import { Refusal } from "../core/refusal.ts";
import { phrase } from "../messages/words.ts";
import type { Artwork, Commission, Painter } from "./painter.ts";

const PATIENCE = MINUTE;
const IDLE_LIMIT = 2 * MINUTE;
const LONGEST_QUEUE = 30;

/**
 * Draws pictures in a process of its own, which is started when one is wanted and ended when none is. Unlike a
 * thread, it gives all its memory back, and a crash in the graphics library cannot take a wipe down with it.
 */
export class Pictures {
  #studio: ChildProcess | undefined;
  #queue: Promise<unknown> = Promise.resolve();
  #waiting = 0;
  #idle: NodeJS.Timeout | undefined;
  #keptReady = false;

  /** Returns a PNG file. */
  async draw<Input>({ name }: Painter<Input>, input: Input): Promise<Buffer> {
    if (this.#waiting >= LONGEST_QUEUE) throw new Refusal("busy", phrase("picturesBusy"));
    this.#waiting += 1;
    const drawn = this.#queue.then(() => this.#commission({ painter: name, input }));
    this.#queue = drawn.catch(() => undefined);
    try {
      const artwork = await drawn;
      if ("failure" in artwork) throw new Error(`The picture "${name}" was not drawn: ${artwork.failure}`);
      return artwork.png;
    } finally {
      this.#waiting -= 1;
    }
  }

  /** Trades memory for a quick first picture: draws a sample now, and keeps the process from then on. */
  keepReady<Input>(painter: Painter<Input>, sample: Input): void {
    this.#keptReady = true;
    // If drawing is broken, the first picture that somebody asks for says so.
    this.draw(painter, sample).catch(() => undefined);
  }

  /** Ends the drawing process. The next picture starts another. */
  close(): void {
    clearTimeout(this.#idle);
    this.#studio?.kill("SIGKILL");
    this.#studio = undefined;
  }

  #commission(commission: Commission): Promise<Artwork> {
    clearTimeout(this.#idle);
    this.#studio ??= this.#open();
    const studio = this.#studio;
    return new Promise((resolve) => {
      const finish = (artwork: Artwork): void => {
        clearTimeout(deadline);
        studio.off("message", finish).off("exit", lost).off("error", lost);
        if (!this.#keptReady) this.#idle = setTimeout(() => this.close(), IDLE_LIMIT).unref();
        resolve(artwork);
      };
      const lost = (): void => finish({ failure: "the drawing process ended" });
      studio.on("message", finish).on("exit", lost).on("error", lost).send(commission);
      // Being the one timer that is not unreferenced, it also keeps Node running until the picture is there.
      const deadline = setTimeout(() => this.close(), PATIENCE);
    });
  }

  #open(): ChildProcess {
    const studio = fork(packagePath("dist/src/pictures/studio.js"), {
      serialization: "advanced",
      execArgv: [],
      env: { DISABLE_SYSTEM_FONTS_LOAD: "1" },
      stdio: ["ignore", "ignore", "inherit", "ipc"],
    });
    const forget = (): void => {
      if (this.#studio === studio) this.#studio = undefined;
    };
    studio.on("exit", forget).on("error", forget).unref();
    studio.channel?.unref();
    try {
      if (studio.pid) setPriority(studio.pid, constants.priority.PRIORITY_BELOW_NORMAL);
    } catch {
      // Where priorities are not ours to set, pictures are drawn at the usual one.
    }
    return studio;
  }
}
