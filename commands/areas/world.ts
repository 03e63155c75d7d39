import type { Catalogue } from "../../src/dispatch/dispatcher.ts";

export const world: Catalogue = { commands: [], actions: [] };
