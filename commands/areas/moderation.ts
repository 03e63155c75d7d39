import type { Catalogue } from "../../src/dispatch/dispatcher.ts";

export const moderation: Catalogue = { commands: [], actions: [] };
