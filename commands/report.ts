import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { playerOption } from "./options/player.ts";

export const report = command({
  name: "report",
  description: ENGLISH.aboutReport,
  permission: "public",
  private: true,
  options: {
    player: playerOption(),
    reason: option.text(ENGLISH.aboutReportOptionReason, { max: 500 }),
    server: option.server().optional(),
  },
  run: async ({ actor, args }, { reportIntake }) => ({ content: await reportIntake.fromMember(actor, args) }),
});
