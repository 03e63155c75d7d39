import type { PracticeModule } from "../game.ts";
import { chat, join, kill, leave, tag } from "./players.ts";

const NAMES = [
  ...["StoneHatchet", "sulfur_goblin", "Naked With Rock", "[RAID] Boomer", "LowGradeFuel", "*Roof*Camper*"],
  ...["Большой Медведь", "@everyone", "Scrap Heli", "twigbase", "Door Camper 9000", "ホットエア"],
];
/** Their ids lie below the range of real Steam accounts. */
export const CROWD: readonly { readonly id: string; readonly name: string }[] = NAMES.map((name, index) => ({
  name,
  id: String(76_561_190_000_000_101n + BigInt(index)),
}));
const REMARKS = [
  "anyone selling sulfur?",
  "friendly!",
  "when is wipe",
  "who took the heli",
  "gg",
  "need a code lock, have scrap",
];
const DANGERS = ["bear (Bear)", "wolf (Wolf)", "fall", "Suicide"];

function anyOf<Item>(items: readonly Item[]): Item | undefined {
  return items[Math.floor(Math.random() * items.length)];
}

/** Simulated players who join, chat, fight and leave. */
export const crowd: PracticeModule = (game) => {
  game.convar("practice.players", 0);
  game.convar("practice.actionms", 2500);

  function arrive(): void {
    const absent = CROWD.find(({ id }) => !game.players.has(id));
    if (absent) join(game, absent.id, absent.name);
  }

  function act(): void {
    const [one, other] = [anyOf([...game.players.values()]), anyOf([...game.players.values()])];
    const roll = Math.random();
    if (!one || !other || game.players.size < game.number("practice.players")) arrive();
    else if (roll < 0.45) chat(game, anyOf(REMARKS) ?? "", one);
    else if (roll < 0.92) kill(game, one, one === other ? (anyOf(DANGERS) ?? "") : tag(other));
    else leave(game, one);
    game.entities += 3;
  }

  game.once("ready", () => {
    if (game.number("practice.players") === 0) return;
    for (let count = 0; count < game.number("practice.players"); count += 1) arrive();
    const timer = setInterval(() => game.phase === "ready" && act(), game.number("practice.actionms"));
    game.on("exit", () => clearInterval(timer));
  });
};
