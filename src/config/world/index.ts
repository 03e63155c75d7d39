/** Tables at the top of the file. */
export const worldSettings = {};

/** Keys and tables of each server. */
export const worldServerSettings = {};
