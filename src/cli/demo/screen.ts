import { clearLine, cursorTo } from "node:readline";
import type { Clock } from "../../core/clock.ts";
import type { Message } from "../../discord/message.ts";
import { toPlainText } from "../../discord/plain-text.ts";
import type { Channels } from "../../outbox/channels.ts";
import { saveFiles } from "../save-files.ts";
import { Controls } from "./controls.ts";

interface ScreenOptions {
  readonly clock: Clock;
  readonly timezone: string;
  /** Channel names by id. */
  readonly channels: ReadonlyMap<string, string>;
  /** Where attachments are written. */
  readonly folder: string;
}

/** The demo's stand-in for Discord: it prints replies and channel messages, and remembers their controls. */
export class Screen implements Channels {
  /** Redraws what is being typed, after something was printed over it. */
  afterPrint: () => void = () => undefined;
  readonly controls: Controls = new Controls();
  readonly #shown = new Map<string, string[]>();

  constructor(private readonly options: ScreenOptions) {}

  print(text: string): void {
    if (process.stdout.isTTY) {
      clearLine(process.stdout, 0);
      cursorTo(process.stdout, 0);
    }
    console.log(text);
    this.afterPrint();
  }

  async reply(message: Message): Promise<void> {
    this.print((await this.#lines(message)).join("\n"));
  }

  async create(channelId: string, message: Message, nonce: string): Promise<string> {
    await this.edit(channelId, nonce, message);
    return nonce;
  }

  /** A terminal cannot edit what it has printed, so it shows the lines that are new. */
  async edit(channelId: string, messageId: string, message: Message): Promise<void> {
    const lines = await this.#lines(message);
    const before = this.#shown.get(messageId) ?? [];
    this.#shown.set(messageId, lines);
    const channel = this.options.channels.get(channelId) ?? channelId;
    const fresh = lines.filter((line) => !before.includes(line) && !line.startsWith("⏳"));
    if (fresh.length > 0) this.print(fresh.map((line) => `  #${channel} │ ${line}`).join("\n"));
  }

  async #lines(message: Message): Promise<string[]> {
    const { clock, timezone, channels, folder } = this.options;
    const controls = this.controls.show(message);
    const text = toPlainText(message, { now: clock.now(), timezone }).replace(
      /<#(\d+)>/g,
      (_, id: string) => `#${channels.get(id) ?? id}`,
    );
    const saved = (await saveFiles(folder, message.files)).map((path) => `Saved as ${path}`);
    return [...text.split("\n"), ...saved, ...controls.map((line) => line.replace(/\p{Cc}/gu, ""))];
  }
}
