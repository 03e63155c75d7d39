/** Tables at the top of the file. */
export const telemetrySettings = {};

/** Keys and tables of each server. */
export const telemetryServerSettings = {};
