import type { Catalogue } from "../../src/dispatch/dispatcher.ts";

export const plugins: Catalogue = { commands: [], actions: [] };
