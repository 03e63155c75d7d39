import type { Foundation } from "../../foundation.ts";
import type { CommunityServices } from "../community/index.ts";
import { type EventServices, eventServices } from "../events/index.ts";
import { type ItemServices, itemServices } from "../items/index.ts";
import { mailService } from "../mail/index.ts";
import type { Mail } from "../mail/mail.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import { Bounds } from "../monuments/bounds.ts";
import { Monuments } from "../monuments/monuments.ts";
import { Patrol } from "../patrol/patrol.ts";
import { PatrolRelay } from "../patrol/relay.ts";
import type { PlacesServices } from "../places/index.ts";
import type { PluginsServices } from "../plugins/index.ts";
import type { ServerServices } from "../servers/index.ts";
import { MemberPreferences } from "../settings/member-preferences.ts";
import type { TelemetryServices } from "../telemetry/index.ts";
import { type TrainServices, trainServices } from "../trains/index.ts";
import { voteService } from "../votes/index.ts";
import type { Votes } from "../votes/votes.ts";
import { Callers } from "./callers.ts";
import { DirectNotices } from "./direct-notices.ts";
import { GameChat } from "./game-chat.ts";

export interface WorldServices extends ItemServices, EventServices, TrainServices {
  readonly bounds: Bounds;
  readonly callers: Callers;
  readonly mail: Mail;
  readonly monuments: Monuments;
  readonly patrol: Patrol;
  readonly votes: Votes;
}

export function worldServices(
  given: Foundation &
    ServerServices &
    MaintenanceServices &
    PlacesServices &
    ModerationServices &
    PluginsServices &
    CommunityServices &
    TelemetryServices,
): WorldServices {
  const people = { ...given, preferences: new MemberPreferences(given) };
  const callers = new Callers(people);
  const deps = {
    ...people,
    callers,
    directNotices: new DirectNotices(people),
    gameChat: new GameChat(given),
  };
  const items = itemServices(deps);
  given.duties.add(new PatrolRelay(deps));
  return {
    ...{ callers, ...items, ...eventServices({ ...deps, ...items }), ...trainServices(deps) },
    bounds: new Bounds(deps),
    mail: mailService(deps),
    monuments: new Monuments(deps),
    patrol: new Patrol(deps),
    votes: voteService(deps),
  };
}
