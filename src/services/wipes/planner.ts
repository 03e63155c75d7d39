import type { Clock } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { CONVARS } from "../../games/rust/world-settings.ts";
import { surveyIfUp } from "../../orchestrator/changeover/change.ts";
import { siteOf, supervisorOf } from "../../orchestrator/changeover/site.ts";
import { planSettings, writtenSettings } from "../../orchestrator/wipe/settings.ts";
import type { WipeSpec, WipeWishes } from "../../orchestrator/wipe/spec.ts";
import { type Targets, targetsOf } from "../../orchestrator/wipe/targets.ts";
import type { PlannedWipe } from "./calendar-rules.ts";
import type { MapVotes } from "./map-votes.ts";
import { wishesForNext } from "./next-wipe.ts";
import { checked, overlay, resolveWipe } from "./wishes.ts";

export interface Inspection extends Targets {
  /** The files that settings are written to. */
  readonly edited: readonly string[];
}

/** Works out a wipe from what was asked, what is held for the next wipe, the map vote, and the config. */
export class WipePlanner {
  constructor(
    private readonly deps: { readonly db: Db; readonly clock: Clock; readonly mapVotes: MapVotes },
  ) {}

  async specFor(server: GameServer, asked: WipeWishes, planned?: PlannedWipe): Promise<WipeSpec> {
    const { db, mapVotes } = this.deps;
    const site = siteOf(server);
    supervisorOf(server);
    // A wipe that keeps the world is not the next wipe, and leaves what is held for that alone.
    const held = asked.world === false ? undefined : await wishesForNext(db, server.id);
    const voted = held && (await mapVotes.leader(server));
    const wishes = overlay(overlay(held?.wishes ?? {}, voted ?? {}), checked(asked));
    const kind = asked.kind ?? (planned?.kind === "full" ? "full" : wishes.kind);
    const current =
      server.config.wipes.seeds.length > 0
        ? Number((await writtenSettings(site)).get(CONVARS.seed))
        : undefined;
    return {
      ...resolveWipe({ ...wishes, kind }, server.config.wipes, current),
      revision: held?.revision,
      occurrences: (planned?.parts ?? []).map(({ at, kind, rule }) => ({ at: at.getTime(), kind, rule })),
    };
  }

  /** What it would do now. Refuses if its settings could not take effect. */
  async inspect(server: GameServer, spec: WipeSpec): Promise<Inspection> {
    const site = siteOf(server);
    const edits = await planSettings(site, spec.settings, await surveyIfUp(server), this.deps.clock.now());
    return { ...(await targetsOf(site, spec)), edited: Object.keys(edits) };
  }
}
