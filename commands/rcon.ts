import { code, inline } from "../src/discord/markdown.ts";
import { command } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { truncate } from "../src/formats/text.ts";
import { textReply } from "./views/results.ts";

export const rcon = command({
  name: "rcon",
  description: "Run a console command",
  permission: "rcon.run",
  options: {
    command: option.text("The command, as you would type it in the game's console", {
      max: 2000,
      complete: ({ actor, typed }, { gameConsole }) =>
        matching(
          gameConsole.suggestions(actor).map((name) => ({ name, value: name })),
          typed,
        ),
    }),
    server: option.server().optional(),
  },
  async run({ actor, args }, { gameConsole }) {
    const { server, output } = await gameConsole.run(actor, args.server, args.command);
    const heading = `**${inline(server.name)}** ran ${code(truncate(args.command, 150))}`;
    return output.trim() === ""
      ? { content: `${heading}, which printed nothing.` }
      : textReply(heading, output, "output.txt");
  },
});
