import { command } from "../src/dispatch/command.ts";
import { liftOptions } from "./options/sanction.ts";
import { handledView } from "./views/cases.ts";

export const unmute = command({
  name: "unmute",
  description: "Lift a player's mute on all your servers, or on one",
  permission: "moderation.unmute",
  options: liftOptions,
  run: async ({ actor, args }, { sanctions, serverName }) =>
    handledView(await sanctions.lift(actor, "mute", args), serverName),
});
