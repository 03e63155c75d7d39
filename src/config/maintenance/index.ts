/** Tables at the top of the file. */
export const maintenanceSettings = {};

/** Keys and tables of each server. */
export const maintenanceServerSettings = {};
