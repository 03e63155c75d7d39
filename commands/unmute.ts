import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { evidenceOption, LONGEST_REASON, serversOption } from "./options/case.ts";
import { playerOption } from "./options/player.ts";
import { handledView } from "./views/cases.ts";

export const unmute = command({
  name: "unmute",
  description: "Lift a player's mute on all your servers, or on one",
  permission: "moderation.unmute",
  options: {
    player: playerOption(),
    server: serversOption,
    reason: option.text("Why", { max: LONGEST_REASON }).optional(),
    evidence: evidenceOption,
  },
  run: async ({ actor, args }, { sanctions }) => handledView(await sanctions.lift(actor, "mute", args)),
});
