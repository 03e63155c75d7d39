import { SECOND, systemClock } from "../core/clock.ts";
import { messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { Loop } from "../core/loop.ts";
import type { Database } from "./database.ts";

/** Reports an outage of Postgres once, and starts the embedded one again if it has died. */
export function watchdog(database: Database, log: Logger): Loop {
  let away = false;
  return new Loop("Watching Postgres", { clock: systemClock, log }, async () => {
    try {
      await database.touch();
      if (away) log.info("Postgres is back");
      away = false;
      return SECOND;
    } catch (error) {
      if (!away) log.error(`Postgres is not answering: ${messageOf(error)}`);
      away = true;
      await database.embedded?.start();
      return SECOND / 2;
    }
  });
}
