import { command } from "../src/dispatch/command.ts";
import { evidenceOption, reasonOption, serversOption } from "./options/case.ts";
import { playerOption } from "./options/player.ts";
import { handledView } from "./views/cases.ts";

export const warn = command({
  name: "warn",
  description: "Warn a player, by Discord or in game",
  permission: "moderation.warn",
  options: {
    player: playerOption(),
    reason: reasonOption(),
    server: serversOption,
    evidence: evidenceOption,
  },
  run: async ({ actor, args }, { conduct, serverName }) =>
    handledView(await conduct.warn(actor, args), serverName),
});
