import type { Foundation } from "../../foundation.ts";
import type { CommunityServices } from "../community/index.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { PlacesServices } from "../places/index.ts";
import type { PluginsServices } from "../plugins/index.ts";
import type { ServerServices } from "../servers/index.ts";
import type { TelemetryServices } from "../telemetry/index.ts";
import type { WorldServices } from "../world/index.ts";

export type PanelServices = Record<never, never>;

export function panelServices(
  _deps: Foundation &
    ServerServices &
    MaintenanceServices &
    PlacesServices &
    ModerationServices &
    PluginsServices &
    CommunityServices &
    TelemetryServices &
    WorldServices,
): PanelServices {
  return {};
}
