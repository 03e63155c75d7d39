import { COMMON_ITEMS } from "../../games/rust/items/common-items.ts";
import type { PracticeModule } from "../game.ts";
import { json } from "../modules/info.ts";
import { chat, findPlayer } from "../modules/players.ts";

/**
 * `inventory.giveto`, with the game's loose matching of players and items. Each stack fills one of
 * `practice.slots`, and `practice.inventory <id>` lists what a player has been given.
 */
export const inventory: PracticeModule = (game) => {
  game.convar("practice.slots", 30);
  const held = new Map<string, string[]>();

  game.command("inventory.giveto", ([typed, item = "", amount = "1", skin = "0"]) => {
    const player = findPlayer(game, typed);
    if (!player) return "Couldn't find player!";
    const shortName = COMMON_ITEMS.includes(item) ? item : COMMON_ITEMS.find((name) => name.includes(item));
    if (!shortName) return "Invalid Item!";
    const stacks = held.get(player.id) ?? [];
    if (stacks.length >= game.number("practice.slots")) return "Couldn't give item (inventory full?)";
    held.set(player.id, [...stacks, `${shortName} ${amount}${skin === "0" ? "" : ` ${skin}`}`]);
    const given = `${player.name} ${amount} x ${shortName.replace(/^./, (letter) => letter.toUpperCase())}`;
    game.log(` [ServerVar] giving ${given}`);
    chat(game, `SERVER gave ${given}`);
    return "";
  });

  game.command("practice.inventory", ([id = ""]) => json(held.get(id) ?? []));
};
