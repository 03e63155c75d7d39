import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { evidenceOption, serversOption } from "./options/case.ts";
import { playerOption } from "./options/player.ts";
import { handledView } from "./views/cases.ts";

export const note = command({
  name: "note",
  description: "Add a note to a player's history, which only staff see",
  permission: "moderation.note",
  options: {
    player: playerOption(),
    reason: option.text("The note", { max: 1000 }),
    server: serversOption,
    evidence: evidenceOption,
  },
  run: async ({ actor, args }, { conduct, serverName }) =>
    handledView(await conduct.note(actor, args), serverName),
});
