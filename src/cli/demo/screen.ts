import { clearLine, cursorTo } from "node:readline";
import type { Clock } from "../../core/clock.ts";
import type { Button, Message } from "../../discord/message.ts";
import { buttonsOf, toPlainText } from "../../discord/plain-text.ts";
import type { Channels } from "../../outbox/channels.ts";
import { saveFiles } from "../save-files.ts";

interface ScreenOptions {
  readonly clock: Clock;
  readonly timezone: string;
  /** Channel names by id. */
  readonly channels: ReadonlyMap<string, string>;
  /** Where attachments are written. */
  readonly folder: string;
}

/** The demo's stand-in for Discord: it prints replies and channel messages, and remembers their buttons. */
export class Screen implements Channels {
  /** Redraws what is being typed, after something was printed over it. */
  afterPrint: () => void = () => undefined;
  readonly #buttons = new Map<string, Button>();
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

  /** The latest button with that label. */
  button(label: string): Button | undefined {
    return this.#buttons.get(label.toLowerCase());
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
    const buttons = buttonsOf(message);
    for (const button of buttons) this.#buttons.set(button.label?.toLowerCase() ?? "", button);
    const text = toPlainText(message, { now: clock.now(), timezone }).replace(
      /<#(\d+)>/g,
      (_, id: string) => `#${channels.get(id) ?? id}`,
    );
    const saved = (await saveFiles(folder, message.files)).map((path) => `Saved as ${path}`);
    return [
      ...text.split("\n"),
      ...saved,
      ...(buttons.length > 0 ? [buttons.map(({ label }) => `[${label}]`).join(" ")] : []),
    ];
  }
}
