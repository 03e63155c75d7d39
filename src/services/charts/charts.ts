import { type Clock, msUntil, SECOND } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Pictures } from "../../pictures/pictures.ts";
import { TIME_CHART } from "../../pictures/time-chart.ts";
import type { Seasons } from "../leaderboards/seasons.ts";
import { type ChartChoice, chartOf, windowOf } from "./chart.ts";
import type { Sampler } from "./sampler.ts";
import { bootsOf, samplesOf } from "./samples.ts";

interface ChartsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly messages: Messages;
  readonly pictures: Pictures;
  readonly sampler: Pick<Sampler, "flush">;
  readonly seasons: Seasons;
}

/** Anyone may ask for a chart, and many do at once on wipe day. Nothing in it changes between two heartbeats. */
const FRESH_FOR = 20 * SECOND;

/** Draws a server's history. */
export class Charts {
  readonly #recent = new Map<string, { readonly at: Date; readonly picture: Promise<Buffer> }>();

  constructor(private readonly deps: ChartsDeps) {}

  /** Returns a PNG file. */
  draw(server: GameServer, choice: ChartChoice): Promise<Buffer> {
    const { clock } = this.deps;
    for (const [key, { at }] of this.#recent)
      if (Math.abs(msUntil(clock, at)) > FRESH_FOR) this.#recent.delete(key);
    const key = `${server.id} ${choice.metric} ${choice.span}`;
    const known = this.#recent.get(key);
    if (known) return known.picture;
    const picture = this.#drawAfresh(server, choice);
    this.#recent.set(key, { at: clock.now(), picture });
    picture.catch(() => this.#recent.delete(key));
    return picture;
  }

  async #drawAfresh(server: GameServer, { metric, span }: ChartChoice): Promise<Buffer> {
    const { db, clock, messages, pictures, sampler, seasons } = this.deps;
    await sampler.flush();
    const wipedAt = (await seasons.current(server))?.wipedAt;
    const window = windowOf(span, clock.now(), wipedAt);
    const [samples, boots, wipes] = await Promise.all([
      samplesOf(db, server.id, window.from, window.to),
      bootsOf(db, server.id, window.from, window.to),
      seasons.wipesBetween(server, window.from, window.to),
    ]);
    // The peaks of the world before are not this wipe's.
    const own = span === "wipe" && wipedAt ? samples.filter(({ at }) => at >= wipedAt) : samples;
    const history = { samples: own, boots, wipes, live: server.game.lastInfo };
    const words = messages.wordsFor({ language: server.language });
    return pictures.draw(TIME_CHART, chartOf(server, { metric, window, history, words }));
  }
}
