/** Tables at the top of the file. */
export const panelSettings = {};

/** Keys and tables of each server. */
export const panelServerSettings = {};
