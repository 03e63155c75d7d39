/** Tables at the top of the file. */
export const pluginsSettings = {};

/** Keys and tables of each server. */
export const pluginsServerSettings = {};
