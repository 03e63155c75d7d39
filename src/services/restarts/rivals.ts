import { Refusal, tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { loadedPlugins } from "../../games/rust/survey.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";

const RIVALS = ["FeedMeUpdates", "SmoothRestarter"];
const MAY_HAVE_CHANGED =
  /^(Server startup complete|(Unl|L)oaded plugin (Feed ?Me ?Updates|Smooth ?Restarter))/i;

/** Plugins that restart a server by themselves. Two schedules on one server would stop it under each other. */
export class Rivals {
  readonly #loaded = new Map<GameServer, string | undefined>();

  constructor(private readonly deps: { readonly db: Db; readonly staffLog: StaffLog }) {}

  /** Keeps up to date for a server with schedules, by asking only when its plugins may have changed. */
  watch(server: GameServer): void {
    if (this.#loaded.has(server) || server.config.game !== "rust" || server.config.framework === "vanilla")
      return;
    this.#loaded.set(server, undefined);
    server.rcon.events.on("state", (state) => state === "online" && this.look(server));
    server.rcon.events.on(
      "line",
      ({ text, solicited }) => !solicited && MAY_HAVE_CHANGED.test(text) && this.look(server),
    );
  }

  /** Asks the game now. If it does not answer, what it last said stands. */
  async look(server: GameServer): Promise<string | undefined> {
    this.watch(server);
    const plugins = await loadedPlugins(server.game).catch(tolerate());
    const known = this.#loaded.get(server);
    if (!plugins) return known;
    const rival = RIVALS.find((name) => plugins.includes(name));
    this.#loaded.set(server, rival);
    if (rival && !known) {
      const text = `${rival} is loaded, and restarts the server by itself. Garrison's daily restarts, updates and planned wipes begin once it is unloaded. Its settings carry over with: garrison import`;
      await this.deps.staffLog.alert(this.deps.db, {
        server,
        title: `The schedules of ${server.name} are unarmed`,
        text,
      });
    }
    return rival;
  }

  requireNone(server: GameServer): void {
    const rival = this.#loaded.get(server);
    if (rival) throw new Refusal("conflict", `${rival} is loaded, so Garrison's schedules are unarmed.`);
  }
}
