import type { Catalogue } from "../../src/dispatch/dispatcher.ts";

export const community: Catalogue = { commands: [], actions: [] };
