import type { Catalogue } from "../../src/dispatch/dispatcher.ts";

export const maintenance: Catalogue = { commands: [], actions: [] };
