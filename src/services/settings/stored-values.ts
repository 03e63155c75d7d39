import { and, eq, sql } from "drizzle-orm";
import type { Db } from "../../db/database.ts";
import { settingValues } from "../../db/schema/settings.ts";
import { signal } from "../../db/signals.ts";

export const GLOBAL = "global";
export const SETTINGS_SIGNAL = "settings";

/** Settings in Postgres, by owner and key. */
export class StoredValues {
  constructor(private readonly deps: { readonly db: Db }) {}

  async of(owner: string, tx = this.deps.db): Promise<Map<string, unknown>> {
    const rows = await tx.select().from(settingValues).where(eq(settingValues.owner, owner));
    return new Map(rows.map(({ key, stored }) => [key, stored.value]));
  }

  /** Changes of one key take turns, so that none is lost. `undefined` stands for the default. */
  async update(owner: string, key: string, change: (old: unknown) => unknown): Promise<void> {
    const here = and(eq(settingValues.owner, owner), eq(settingValues.key, key));
    await this.deps.db.transaction(async (tx) => {
      await tx.execute(sql`select pg_advisory_xact_lock(hashtext(${owner}), hashtext(${key}))`);
      const [old] = await tx.select().from(settingValues).where(here);
      const value = change(old?.stored.value);
      await tx.delete(settingValues).where(here);
      if (value !== undefined) await tx.insert(settingValues).values({ owner, key, stored: { value } });
      if (owner === GLOBAL) await signal(tx, SETTINGS_SIGNAL);
    });
  }
}
