import type { Foundation } from "../../foundation.ts";
import { Pictures } from "../../pictures/pictures.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { PlacesServices } from "../places/index.ts";
import type { PluginsServices } from "../plugins/index.ts";
import type { ServerServices } from "../servers/index.ts";

export interface CommunityServices {
  readonly pictures: Pictures;
}

export function communityServices(
  deps: Foundation &
    ServerServices &
    MaintenanceServices &
    PlacesServices &
    ModerationServices &
    PluginsServices,
): CommunityServices {
  const pictures = new Pictures();
  deps.duties.add({ start: () => undefined, stop: () => pictures.close() });
  return { pictures };
}
