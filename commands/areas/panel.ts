import type { Catalogue } from "../../src/dispatch/dispatcher.ts";

export const panel: Catalogue = { commands: [], actions: [] };
