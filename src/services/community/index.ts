import type { Foundation } from "../../foundation.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { PlacesServices } from "../places/index.ts";
import type { PluginsServices } from "../plugins/index.ts";
import type { ServerServices } from "../servers/index.ts";

export type CommunityServices = Record<never, never>;

export function communityServices(
  _deps: Foundation &
    ServerServices &
    MaintenanceServices &
    PlacesServices &
    ModerationServices &
    PluginsServices,
): CommunityServices {
  return {};
}
