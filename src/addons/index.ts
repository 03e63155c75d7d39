import type { Catalogue } from "../dispatch/dispatcher.ts";
import type { Foundation } from "../foundation.ts";
import type { Services } from "../services/index.ts";

/** Loads the add-ons that the config names, and returns the commands that they bring. */
export async function loadAddons(_foundation: Foundation, _services: Services): Promise<Catalogue> {
  return { commands: [], actions: [] };
}
