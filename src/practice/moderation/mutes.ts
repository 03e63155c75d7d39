import type { PracticeModule } from "../game.ts";
import { json } from "../modules/info.ts";
import { findPlayer } from "../modules/players.ts";
import { pluginCommand } from "../plugins/loader.ts";

const PLUGIN = "BetterChatMute";
const TIME = /^(?=.)(\d+d)?(\d+h)?(\d+m)?(\d+s)?$/;

/** The game's own mutes, which need the player to be there, and those of the plugin Better Chat Mute. */
export const mutes: PracticeModule = (game) => {
  const muted = new Map<string, string>();
  for (const verb of ["mute", "unmute"]) {
    game.command(verb, ([typed]) => {
      const player = findPlayer(game, typed);
      if (!player) return "Player not found";
      if (verb === "mute") muted.set(player.id, player.name);
      else muted.delete(player.id);
      return "";
    });
  }
  game.command("mutelist", () => json([...muted].map(([SteamId, Name]) => ({ SteamId, Name }))));

  const seen = new Map<string, string>();
  const timeLeft = new Map<string, string>();
  game.on("join", ({ id, name }) => seen.set(id, name));
  pluginCommand(game, PLUGIN, "bcm.mute", ([id = "", ...words]) => {
    if (!seen.has(id)) return `Could not find player with ID '${id}'`;
    // The first word that reads as a time is taken for one, wherever it stands.
    const time = words.find((word) => TIME.test(word));
    const reason = words.filter((word) => word !== time).join(" ");
    timeLeft.set(id, time ?? "permanent");
    return `[Better Chat Mute] ${seen.get(id)} was muted by Server Console${time ? ` for ${time}` : ""}: ${reason}.`;
  });
  pluginCommand(game, PLUGIN, "bcm.unmute", ([id = ""]) => {
    if (!seen.has(id)) return `Could not find player with ID '${id}'`;
    if (!timeLeft.delete(id)) return `${seen.get(id)} is currently not muted.`;
    return `[Better Chat Mute] ${seen.get(id)} was unmuted by Server Console.`;
  });
  pluginCommand(game, PLUGIN, "bcm.mutelist", () => {
    const rows = [...timeLeft].map(([id, time]) => `${seen.get(id)}: ${time}`);
    return rows.join("\n") || "There is nobody muted at the moment.";
  });
};
