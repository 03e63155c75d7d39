import type { Foundation } from "../../foundation.ts";
import { Places } from "./places.ts";

export interface PlacesServices {
  readonly places: Places;
}

export function placesServices(deps: Foundation): PlacesServices {
  return { places: new Places(deps) };
}
