/** Tables at the top of the file. */
export const communitySettings = {};

/** Keys and tables of each server. */
export const communityServerSettings = {};
