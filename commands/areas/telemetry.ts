import type { Catalogue } from "../../src/dispatch/dispatcher.ts";

export const telemetry: Catalogue = { commands: [], actions: [] };
