import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { serverResults } from "./views/results.ts";

export const say = command({
  name: "say",
  description: "Speak in game chat",
  permission: "server.say",
  options: {
    message: option.text("What to say", { max: 400 }),
    server: option.server({ all: true }).optional(),
  },
  async run({ actor, args }, { gameConsole }) {
    return serverResults(await gameConsole.say(actor, args.server, args.message), () => "Said.");
  },
});
