import { sourcesSchema } from "./sources.ts";
import { backupsSchema, operationsSchema, updatesSchema, watchdogSchema } from "./upkeep.ts";
import { wipesSchema } from "./wipes.ts";

/** Tables at the top of the file. */
export const maintenanceSettings = { operations: operationsSchema, sources: sourcesSchema };

/** Keys and tables of each server. */
export const maintenanceServerSettings = {
  updates: updatesSchema,
  wipes: wipesSchema,
  backups: backupsSchema,
  watchdog: watchdogSchema,
};
