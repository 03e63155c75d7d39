import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";

export const wording = command({
  name: "wording",
  description: "Get every text that players read, to translate or reword it",
  permission: "wording.view",
  effect: "reads",
  options: { language: option.text("A code such as de or pt-BR", { max: 20 }).optional() },
  async run({ actor, args }, services) {
    const { language, toml, worded, total } = await services.wording.phrasebook(actor, args.language);
    return {
      content: `You have worded ${worded} of ${total} texts in \`${language}\`. The others are commented out, in English. Put the table in garrison.toml, and take the \`#\` from each line that you change.`,
      files: [{ name: `messages.${language}.toml`, data: Buffer.from(toml) }],
    };
  },
});
