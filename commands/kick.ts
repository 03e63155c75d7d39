import { command } from "../src/dispatch/command.ts";
import { evidenceOption, reasonOption, serversOption } from "./options/case.ts";
import { playerOption } from "./options/player.ts";
import { handledView } from "./views/cases.ts";

export const kick = command({
  name: "kick",
  description: "Disconnect a player",
  permission: "moderation.kick",
  options: {
    player: playerOption(),
    reason: reasonOption("Why. The game shows it to everyone"),
    server: serversOption,
    evidence: evidenceOption,
  },
  run: async ({ actor, args }, { conduct, serverName }) =>
    handledView(await conduct.kick(actor, args), serverName),
});
