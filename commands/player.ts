import { inline } from "../src/discord/markdown.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { plural } from "../src/formats/text.ts";
import { playerWords } from "../src/services/cases/case-card.ts";
import type { Erasure } from "../src/services/players/privacy.ts";
import { playerOption } from "./options/player.ts";
import { chatLineWords } from "./views/chat.ts";
import { listView } from "./views/lists.ts";
import { previewOf } from "./views/preview.ts";

const options = { player: playerOption() };

const chat = command({
  name: "chat",
  description: "Show what a player has said, newest first",
  permission: "moderation.whois",
  effect: "reads",
  paged: true,
  options,
  async run({ actor, args, page: wanted }, { profiles, serverName }) {
    const { player, page } = await profiles.chat(actor, args.player, wanted);
    return listView(page, {
      title: `${plural(page.total, "chat line")} of ${inline(player.name)}`,
      lineOf: (line) => chatLineWords(line, serverName(line.server), 128),
    });
  },
});

const exportData = command({
  name: "export",
  description: "Get all that is stored about a player, as JSON",
  permission: "players.export",
  options,
  async run({ actor, args }, { privacy }) {
    const { player, json } = await privacy.export(actor, args.player);
    return {
      content: `All that is stored about ${playerWords(player)}.`,
      files: [{ name: `player-${player.id}.json`, data: Buffer.from(json) }],
    };
  },
});

function partWords(parts: Erasure["parts"]): string {
  return parts
    .map(({ name, rows }) => `${name.replace(/[A-Z]/g, (letter) => ` ${letter.toLowerCase()}`)} (${rows})`)
    .join(", ");
}

const erase = previewed({
  name: "erase",
  description: "Erase what is stored about a player",
  permission: "players.erase",
  options,
  async preview({ actor, args }, { privacy }) {
    const { player, parts } = await privacy.planErasure(actor, args.player);
    const kept = [
      partWords(parts.filter((part) => part.kept)),
      "the audit log, and what has been posted in Discord",
    ];
    const lines = [
      playerWords(player),
      `Erased for good: ${partWords(parts.filter((part) => !part.kept)) || "nothing"}.`,
      `Kept: ${kept.filter(Boolean).join(", ")}.`,
      "If they play again, or are playing now, they are recorded anew.",
    ];
    return { plan: player.id, message: previewOf("Erase this player?", lines) };
  },
  async confirm({ actor, plan }, { privacy }) {
    await privacy.erase(actor, plan);
    return { content: `What was stored about ${inline(plan)} is erased.` };
  },
});

const unlink = command({
  name: "unlink",
  description: "Remove the link between a player and a member",
  permission: "players.unlink",
  options,
  run: async ({ actor, args }, { linking }) => ({
    content: `${playerWords(await linking.unlink(actor, args.player))} is no longer linked.`,
  }),
});

export const player = group({
  name: "player",
  description: "Read, export and erase what is stored about a player",
  subcommands: [chat, exportData, erase, unlink],
});
