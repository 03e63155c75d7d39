import { COMMON_ITEMS } from "../../games/rust/items/common-items.ts";
import type { PracticeModule } from "../game.ts";
import { json } from "../modules/info.ts";
import { chat, findPlayer } from "../modules/players.ts";

const STACK_SIZE = 1000;

interface Slot {
  readonly shortName: string;
  readonly skin: string;
  amount: number;
}

/** Returns how many found no room. Those that did stay, whatever the game then answers. */
function topUp(slots: readonly Slot[], { shortName, skin, amount }: Slot): number {
  let left = amount;
  for (const slot of slots.filter((each) => each.shortName === shortName && each.skin === skin)) {
    const part = Math.max(0, Math.min(left, STACK_SIZE - slot.amount));
    slot.amount += part;
    left -= part;
  }
  return left;
}

function describe({ shortName, amount, skin }: Slot): string {
  return `${shortName} ${amount}${skin === "0" ? "" : ` ${skin}`}`;
}

/**
 * `inventory.giveto`, with the game's loose matching of players and items. Each stack fills one of
 * `practice.slots`, or once they are taken tops up its like. `practice.inventory <id>` lists what a player has been given.
 */
export const inventory: PracticeModule = (game) => {
  game.convar("practice.slots", 30);
  const held = new Map<string, Slot[]>();

  game.command("inventory.giveto", ([typed, item = "", amount = "1", skin = "0"]) => {
    const player = findPlayer(game, typed);
    if (!player) return "Couldn't find player!";
    const shortName = COMMON_ITEMS.includes(item) ? item : COMMON_ITEMS.find((name) => name.includes(item));
    if (!shortName) return "Invalid Item!";
    const stacks = held.get(player.id) ?? [];
    const stack = { shortName, skin, amount: Number(amount) };
    if (stacks.length < game.number("practice.slots")) held.set(player.id, [...stacks, stack]);
    else if (topUp(stacks, stack) > 0) return "Couldn't give item (inventory full?)";
    const given = `${player.name} ${amount} x ${shortName.replace(/^./, (letter) => letter.toUpperCase())}`;
    game.log(` [ServerVar] giving ${given}`);
    chat(game, `SERVER gave ${given}`);
    return "";
  });

  game.command("practice.inventory", ([id = ""]) => json((held.get(id) ?? []).map(describe)));
};
