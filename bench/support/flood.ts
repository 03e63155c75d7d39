import type { PracticeGame } from "../../src/practice/game.ts";
import { chat, join, leave } from "../../src/practice/modules/players.ts";

/** Of each ten events, one is a new player's join, eight are their chat lines and one is their leaving. */
export const EVENTS_PER_VISIT = 10;

function visit(game: PracticeGame, id: string): void {
  join(game, id, `Visitor ${id.slice(-8)}`);
  const player = game.players.get(id);
  if (!player) return;
  for (let line = 2; line < EVENTS_PER_VISIT; line += 1)
    chat(game, `anyone selling ${line}k sulfur near the dome?`, player);
  leave(game, player);
}

/** Adds `bench.flood <first id> <visits> <milliseconds>`, which keeps to its pace whoever is listening. */
export function addFlood(game: PracticeGame): void {
  game.command("bench.flood", ([first = "0", visits, ms]) => {
    const began = performance.now();
    let made = 0;
    const timer = setInterval(() => {
      const due = Number(visits) * Math.min(1, (performance.now() - began) / Number(ms));
      for (; made < due; made += 1) visit(game, String(BigInt(first) + BigInt(made)));
      if (made >= Number(visits)) clearInterval(timer);
    }, 10);
    return "";
  });
}
