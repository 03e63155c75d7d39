import { SECOND, systemClock } from "../../src/core/clock.ts";
import type { Dice } from "./dice.ts";
import type { Stage } from "./stage.ts";
import type { Wire } from "./wire.ts";

export interface Fault {
  readonly name: string;
  /** The least and the most seconds between two. */
  readonly every: readonly [number, number];
  /** Resolves once the fault is over, or once it is Garrison's to mend. */
  strike(stage: Stage, dice: Dice): Promise<unknown>;
}

function pause(dice: Dice, mostSeconds: number): Promise<void> {
  return systemClock.sleep(dice.between(100, mostSeconds * SECOND));
}

async function loseAnswers(wires: readonly Wire[], dice: Dice): Promise<void> {
  for (const wire of wires) wire.losesAnswers = true;
  await pause(dice, 4);
  for (const wire of wires) wire.losesAnswers = false;
}

export const KILLING_GARRISON: Fault = {
  name: "kill -9 of Garrison",
  every: [8, 35],
  async strike(stage, dice) {
    await stage.killGarrison();
    await pause(dice, 3);
    stage.launch();
  },
};

export const OTHER_FAULTS: readonly Fault[] = [
  { name: "kill -9 of Postgres", every: [20, 60], strike: (stage) => stage.killPostgres() },
  {
    name: "RCON sockets cut",
    every: [3, 15],
    async strike({ parts }, dice) {
      const wires = Array.from({ length: 8 }, () => dice.pick(parts.chatty).wire);
      for (const wire of wires.slice(0, 4)) wire.cut();
      await loseAnswers(wires.slice(4), dice);
    },
  },
  {
    name: "Discord failing",
    every: [8, 30],
    async strike({ parts: { discord, discordWire } }, dice) {
      const kind = dice.pick([429, 500, 502, "answers", "gateway"] as const);
      if (kind === "answers") return loseAnswers([discordWire], dice);
      if (kind === "gateway") return discord.dropGateway();
      const mend = discord.fail("\\w+ /channels/.*", kind);
      await pause(dice, 8);
      mend();
    },
  },
];
