import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { renderCommand } from "../../games/command-template.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { GameEvents } from "../players/game-events.ts";

interface RewardsDeps {
  readonly db: Db;
  readonly staffLog: StaffLog;
  readonly gameEvents: GameEvents;
}

/** Runs the owner's command for each kill. It is never tried again, because nothing says whether it has paid. */
export function rewardKills({ db, staffLog, gameEvents }: RewardsDeps): void {
  const failing = new Set<GameServer>();
  gameEvents.on("death", async ({ server, killer, victim }) => {
    const { reward } = server.config.killFeed;
    if (!reward || !killer) return;
    const values = { killerId: killer.id, killer: killer.name, victimId: victim.id, victim: victim.name };
    try {
      await server.game.run(renderCommand(server.game, reward, values));
      failing.delete(server);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (failing.has(server)) return;
      failing.add(server);
      const text = `${error.message} Check killFeed.reward in garrison.toml. This is said once, until a reward works again.`;
      await staffLog.alert(db, {
        server,
        title: `A kill on ${server.name} may not have been rewarded`,
        text,
      });
    }
  });
}
