import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { playerOption } from "./options/player.ts";

export const report = command({
  name: "report",
  description: "Tell staff about a player. Only you and staff see it",
  permission: "public",
  private: true,
  options: {
    player: playerOption(),
    reason: option.text("What happened", { max: 500 }),
    server: option.server().optional(),
  },
  run: async ({ actor, args }, { reportIntake }) => ({ content: await reportIntake.fromMember(actor, args) }),
});
