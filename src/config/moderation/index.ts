/** Tables at the top of the file. */
export const moderationSettings = {};

/** Keys and tables of each server. */
export const moderationServerSettings = {};

/** Keys of each staff group. */
export const moderationStaffSettings = {};
