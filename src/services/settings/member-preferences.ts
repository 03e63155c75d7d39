import type { Db } from "../../db/database.ts";
import { StoredValues } from "./stored-values.ts";

/** The direct messages that a member can turn off. */
export const NOTICES = ["mail", "reports", "items"] as const;
export type Notice = (typeof NOTICES)[number];

export interface Preferences {
  /** Undefined stands for the community's language. Pass it to `Messages.render` as it is. */
  readonly language: string | undefined;
  wants(notice: Notice): boolean;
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
    const language = values.get("garrison/language");
    return {
      language: typeof language === "string" && language !== "" ? language : undefined,
      wants: (notice) => values.get(`garrison/notices.${notice}`) !== false,
    };
  }
}
