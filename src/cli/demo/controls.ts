import { selectsOf } from "../../discord/components.ts";
import type { Message } from "../../discord/message.ts";
import { buttonsOf } from "../../discord/plain-text.ts";
import type { Pressed } from "../../dispatch/dispatcher.ts";

/** Icons are hard to type, so a label is known by its words. */
function wordsOf(label: string): string {
  const bare = label.replace(/^\[(.*)\]$|^\((.*)\)$/, "$1$2");
  return (bare.replace(/^[^\p{L}\p{N}]+ /u, "") || bare).trim().toLowerCase();
}

/** The buttons and select options that a terminal has shown. Of two with one label, the later counts. */
export class Controls {
  readonly #byLabel = new Map<string, Pressed>();

  /** Remembers a message's controls, and returns the lines that show them. */
  show(message: Message): string[] {
    const lines = selectsOf(message).map(({ custom_id: customId, placeholder = "Choose", options }) => {
      for (const { label, value } of options)
        this.#byLabel.set(wordsOf(label), { customId, values: [value] });
      return `${placeholder}: ${options.map(({ label }) => `(${label})`).join(" ")}`;
    });
    const buttons = buttonsOf(message);
    for (const { label = "", custom_id: customId } of buttons)
      this.#byLabel.set(wordsOf(label), { customId });
    return buttons.length === 0 ? lines : [...lines, buttons.map(({ label }) => `[${label}]`).join(" ")];
  }

  /** A label, or several of one select with commas between them. */
  find(typed: string): Pressed | undefined {
    const whole = this.#byLabel.get(wordsOf(typed));
    if (whole) return whole;
    const picks = typed.split(",").map((label) => this.#byLabel.get(wordsOf(label.trim())));
    const customId = picks[0]?.customId;
    if (!customId || !picks.every((pick) => pick?.values && pick.customId === customId)) return undefined;
    return { customId, values: picks.flatMap((pick) => pick?.values ?? []) };
  }
}
