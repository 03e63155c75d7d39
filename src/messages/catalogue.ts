import restart from "../../locales/en/restart.json" with { type: "json" };

/** Every text that players read, in English. */
export const ENGLISH = { ...restart } as const;

export type MessageKey = keyof typeof ENGLISH;
