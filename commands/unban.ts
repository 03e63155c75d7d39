import { command } from "../src/dispatch/command.ts";
import { liftOptions } from "./options/sanction.ts";
import { handledView } from "./views/cases.ts";

export const unban = command({
  name: "unban",
  description: "Lift a player's ban on all your servers, or on one",
  permission: "moderation.unban",
  options: liftOptions,
  run: async ({ actor, args }, { sanctions, serverName }) =>
    handledView(await sanctions.lift(actor, "ban", args), serverName),
});
