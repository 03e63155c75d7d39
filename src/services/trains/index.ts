import type { Foundation } from "../../foundation.ts";
import type { CommunityServices } from "../community/index.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { PlacesServices } from "../places/index.ts";
import type { PluginsServices } from "../plugins/index.ts";
import type { ServerServices } from "../servers/index.ts";
import { Trains } from "./trains.ts";
import { TriggerTransfers } from "./transfers.ts";
import { TriggerEditor } from "./trigger-editor.ts";

export interface TrainServices {
  readonly trains: Trains;
  readonly triggerEditor: TriggerEditor;
  readonly triggerTransfers: TriggerTransfers;
}

export function trainServices(
  deps: Foundation &
    ServerServices &
    MaintenanceServices &
    PlacesServices &
    ModerationServices &
    PluginsServices &
    CommunityServices,
): TrainServices {
  return {
    trains: new Trains(deps),
    triggerEditor: new TriggerEditor(deps),
    triggerTransfers: deps.duties.add(new TriggerTransfers(deps)),
  };
}
