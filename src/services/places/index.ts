import type { Foundation } from "../../foundation.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ServerServices } from "../servers/index.ts";

export type PlacesServices = Record<never, never>;

export function placesServices(_deps: Foundation & ServerServices & MaintenanceServices): PlacesServices {
  return {};
}
