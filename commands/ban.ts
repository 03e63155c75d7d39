import { command } from "../src/dispatch/command.ts";
import { evidenceOption, reasonOption, serversOption, termOption } from "./options/case.ts";
import { playerOption } from "./options/player.ts";
import { handledView } from "./views/cases.ts";

export const ban = command({
  name: "ban",
  description: "Ban a player on all your servers, or on one",
  permission: "moderation.ban",
  options: {
    player: playerOption(),
    reason: reasonOption(),
    duration: termOption(
      "How long, such as 12h or 7d. Without it, the preset's or else permanent",
    ).optional(),
    server: serversOption,
    evidence: evidenceOption,
  },
  run: async ({ actor, args }, { sanctions }) => handledView(await sanctions.impose(actor, "ban", args)),
});
