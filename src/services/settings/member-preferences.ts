import type { Db } from "../../db/database.ts";
import { StoredValues } from "./stored-values.ts";

/** The direct messages that a member can turn off, with the words that `/settings` shows. */
export const NOTICES = {
  mail: "When mail arrives",
  reports: "When staff have dealt with your report",
  items: "When items reach your locker",
} as const;

export type Notice = keyof typeof NOTICES;

export interface Preferences {
  /** Undefined stands for the community's language. Pass it to `Messages.render` as it is. */
  readonly language: string | undefined;
  wants(notice: Notice): boolean;
}

export const LANGUAGE_KEY = "garrison/language";

export function noticeKey(notice: Notice): string {
  return `garrison/notices.${notice}`;
}

/** What members chose for themselves in `/settings`. */
export class MemberPreferences {
  readonly #values: StoredValues;

  constructor(deps: { readonly db: Db }) {
    this.#values = new StoredValues(deps);
  }

  /** Inside a transaction, pass it as `tx`. */
  async of(discordId: string, tx?: Db): Promise<Preferences> {
    const values = await this.#values.of(discordId, tx);
    const language = values.get(LANGUAGE_KEY);
    return {
      language: typeof language === "string" && language !== "" ? language : undefined,
      wants: (notice) => values.get(noticeKey(notice)) !== false,
    };
  }
}
