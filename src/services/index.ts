import type { Foundation } from "../foundation.ts";
import { type CommunityServices, communityServices } from "./community/index.ts";
import { type MaintenanceServices, maintenanceServices } from "./maintenance/index.ts";
import { type ModerationServices, moderationServices } from "./moderation/index.ts";
import { type PanelServices, panelServices } from "./panel/index.ts";
import { type PlacesServices, placesServices } from "./places/index.ts";
import { type PluginsServices, pluginsServices } from "./plugins/index.ts";
import { type ServerServices, serverServices } from "./servers/index.ts";
import { type TelemetryServices, telemetryServices } from "./telemetry/index.ts";
import { type WorldServices, worldServices } from "./world/index.ts";

/** Everything that commands and routes can call. */
export type Services = ServerServices &
  MaintenanceServices &
  PlacesServices &
  ModerationServices &
  PluginsServices &
  CommunityServices &
  TelemetryServices &
  WorldServices &
  PanelServices;

/** Each area may use the foundation and the areas before it. */
export function createServices(foundation: Foundation): Services {
  const add = <Built, Area>(built: Built, area: (deps: Foundation & Built) => Area): Built & Area => ({
    ...built,
    ...area({ ...foundation, ...built }),
  });
  const servers = serverServices(foundation);
  const maintained = add(add(servers, maintenanceServices), placesServices);
  const managed = add(add(maintained, moderationServices), pluginsServices);
  const social = add(add(managed, communityServices), telemetryServices);
  return add(add(social, worldServices), panelServices);
}
