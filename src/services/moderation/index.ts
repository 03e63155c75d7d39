import { Emitter } from "../../core/emitter.ts";
import type { Foundation } from "../../foundation.ts";
import { Links } from "../links/links.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { PlacesServices } from "../places/index.ts";
import { PlayerDirectory } from "../players/directory.ts";
import type { GameEvents } from "../players/game-events.ts";
import { PlayerData } from "../players/player-data.ts";
import { PlayerLog } from "../players/player-log.ts";
import { Roster } from "../players/roster.ts";
import type { ServerServices } from "../servers/index.ts";

export interface ModerationServices {
  readonly gameEvents: GameEvents;
  readonly links: Links;
  readonly playerData: PlayerData;
  readonly players: PlayerDirectory;
  readonly roster: Roster;
}

export function moderationServices(
  deps: Foundation & ServerServices & MaintenanceServices & PlacesServices,
): ModerationServices {
  const gameEvents: GameEvents = new Emitter(deps.log);
  const playerLog = deps.duties.add(new PlayerLog(deps));
  const roster = deps.duties.add(new Roster({ ...deps, gameEvents, playerLog }));
  return {
    ...{ gameEvents, roster },
    links: new Links(deps),
    playerData: new PlayerData(),
    players: new PlayerDirectory(deps),
  };
}
