import type { Foundation } from "../../foundation.ts";
import type { ServerServices } from "../servers/index.ts";

export type MaintenanceServices = Record<never, never>;

export function maintenanceServices(_deps: Foundation & ServerServices): MaintenanceServices {
  return {};
}
