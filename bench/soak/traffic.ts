import { SECOND } from "../../src/core/clock.ts";
import { chat, join, kill, leave, tag } from "../../src/practice/modules/players.ts";
import { batch, event } from "../../test/telemetry/support.ts";
import type { Dice } from "./dice.ts";
import { APPLICANT, type Stage } from "./stage.ts";
import { compare, type Workload } from "./workload.ts";

const SEATS = 20;

/** Players who come, talk, fight and go. Every chat line is owed, even one said while Garrison was dead. */
export function consoleTraffic({ parts }: Stage, dice: Dice): Workload {
  const said: string[] = [];
  function act(): void {
    const index = dice.between(0, parts.chatty.length - 1);
    const game = parts.chatty[index]?.game;
    const id = String(76_561_190_001_000_000n + BigInt(index * 100 + dice.between(1, SEATS)));
    const player = game?.players.get(id);
    const roll = dice.between(1, 10);
    if (!game) return;
    if (!player) join(game, id, `Player ${id.slice(-5)}`);
    else if (roll === 1) leave(game, player);
    else if (roll <= 4) kill(game, player, tag(dice.pick([...game.players.values()])));
    else chat(game, `line ${said.push(`line ${said.length + 1}`)}`, player);
  }
  return {
    name: "chat lines",
    everyMs: 100,
    step: () => Array.from({ length: 15 }, act),
    async tally(sql) {
      const rows = await sql`select text from chat_lines where text like 'line %'`;
      return compare(
        said,
        rows.map(({ text }) => text),
      );
    },
  };
}

/** As the real client does, it keeps a refused batch, lets it grow, and sends it again. */
export function telemetry({ parts }: Stage, dice: Dice): Workload {
  const acknowledged: string[] = [];
  let queue: ReturnType<typeof event>[] = [];
  let made = 0;
  return {
    name: "telemetry events",
    everyMs: 100,
    async step() {
      for (let count = dice.between(1, 20); count > 0 && queue.length < 500; count -= 1)
        queue.push(event(APPLICANT, { serial: ++made, session_id: `session-${dice.between(1, 500)}` }));
      const response = await fetch(`${parts.url}/v1/ingest`, {
        method: "POST",
        headers: { "content-type": "application/json" },
        body: batch(APPLICANT, queue),
        signal: AbortSignal.timeout(15 * SECOND),
      }).catch(() => undefined);
      await response?.body?.cancel().catch(() => undefined);
      if (!response?.ok) return;
      acknowledged.push(...queue.map(({ properties }) => String(properties.serial)));
      queue = [];
    },
    async tally(sql) {
      const rows = await sql`select raw::json #>> '{properties,serial}' as serial from telemetry_events`;
      return compare(
        acknowledged,
        rows.map(({ serial }) => serial),
      );
    },
  };
}
