import type { Foundation } from "../../foundation.ts";
import type { CommunityServices } from "../community/index.ts";
import { type EventServices, eventServices } from "../events/index.ts";
import { type ItemServices, itemServices } from "../items/index.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { PlacesServices } from "../places/index.ts";
import type { PluginsServices } from "../plugins/index.ts";
import type { ServerServices } from "../servers/index.ts";
import { MemberPreferences } from "../settings/member-preferences.ts";
import type { TelemetryServices } from "../telemetry/index.ts";
import { Callers } from "./callers.ts";
import { DirectNotices } from "./direct-notices.ts";
import { GameChat } from "./game-chat.ts";

export interface WorldServices extends ItemServices, EventServices {
  readonly callers: Callers;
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
  return { callers, ...items, ...eventServices({ ...deps, ...items }) };
}
