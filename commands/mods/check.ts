import { Refusal } from "../../src/core/refusal.ts";
import { literal } from "../../src/discord/markdown.ts";
import { COLORS } from "../../src/discord/message.ts";
import { command } from "../../src/dispatch/command.ts";
import { invalid, option } from "../../src/dispatch/option.ts";
import { decodeText } from "../../src/formats/text-file.ts";
import { parseReport } from "../../src/games/schedule1/report.ts";
import { server } from "./options.ts";
import { notesOn } from "./status.ts";

export const check = command({
  name: "check",
  description: "Say whether a client with these mods could join",
  permission: "mods.view",
  effect: "reads",
  options: {
    mods: option
      .text("Such as author.mod@1.2.0, other.mod@2.0#sha256. Leave it out for a client with none", {
        max: 4000,
      })
      .optional(),
    file: option.attachment("In place of mods: the client's report as JSON", { maxMb: 1 }).optional(),
    "steam-id": option.text("The player, who may be allowed to skip verification", { max: 20 }).optional(),
    server,
  },
  async run({ actor, args }, { mods }) {
    const { file, "steam-id": steamId } = args;
    if (file && args.mods) throw new Refusal("invalid_input", "Give either mods or file.");
    if (steamId && !/^\d{17}$/.test(steamId)) throw invalid("steam-id", "must be a Steam id of 17 digits.");
    const text = file ? decodeText(await file.read(), file.name).text : (args.mods ?? "");
    if (file && text.trim() === "")
      throw invalid("file", "is empty. For a client with no mods, leave it out.");
    const reported = parseReport(text, file?.name ?? "mods");
    const { allowed, reason } = await mods.verify(actor, { server: args.server, mods: reported, steamId });
    const description = [literal(reason), ...notesOn(await mods.status(actor, args.server))].join("\n");
    return {
      embeds: [
        { title: allowed ? "Allowed" : "Refused", description, color: allowed ? COLORS.good : COLORS.bad },
      ],
    };
  },
});
