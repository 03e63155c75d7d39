import type { Member } from "./guild.ts";
import type { Answer } from "./interactions.ts";
import type { StandInDiscord } from "./stand-in.ts";

/** Somebody who runs a command and then works the controls of its reply. Each step returns what they then read. */
export async function visit(
  discord: StandInDiscord,
  member: Member,
  path: string,
  given: Record<string, string> = {},
) {
  const { message } = await discord.command(member, path, given);
  const optionsOf = () => message.controls.flatMap(({ options = [] }) => options.map(({ label }) => label));
  const read = async (answer: Promise<Answer>) => (await answer).text;
  return {
    message,
    options: optionsOf,
    /** Presses buttons and picks options, one after another. */
    async go(...labels: string[]) {
      let text = message.text;
      for (const label of labels)
        text = await read(
          message.buttons.includes(label)
            ? discord.press(member, message, label)
            : discord.pick(member, message, label),
        );
      return text;
    },
    /** Presses a button that opens a form, and submits that. */
    async enter(label: string, value: string | Record<string, string>) {
      const { modal } = await discord.press(member, message, label);
      return read(discord.submit(member, modal, typeof value === "string" ? { value } : value, message));
    },
  };
}
