import type { Foundation } from "../../foundation.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { PlacesServices } from "../places/index.ts";
import type { ServerServices } from "../servers/index.ts";

export type ModerationServices = Record<never, never>;

export function moderationServices(
  _deps: Foundation & ServerServices & MaintenanceServices & PlacesServices,
): ModerationServices {
  return {};
}
