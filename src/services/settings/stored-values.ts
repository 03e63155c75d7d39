import { and, eq, type SQL, sql } from "drizzle-orm";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { settingValues } from "../../db/schema/settings.ts";
import { signal } from "../../db/signals.ts";
import { takeTurn } from "../../db/turns.ts";

export const GLOBAL = "global";
export const SETTINGS_SIGNAL = "settings";

function rowOf(owner: string, key: string): SQL | undefined {
  return and(eq(settingValues.owner, owner), eq(settingValues.key, key));
}

/** Settings in Postgres, by owner and key. */
export class StoredValues {
  constructor(private readonly deps: { readonly db: Db }) {}

  async of(owner: string, tx = this.deps.db): Promise<Map<string, unknown>> {
    const rows = await tx.select().from(settingValues).where(eq(settingValues.owner, owner));
    return new Map(rows.map(({ key, stored }) => [key, stored.value]));
  }

  async get(owner: string, key: string): Promise<unknown> {
    const [row] = await this.deps.db.select().from(settingValues).where(rowOf(owner, key));
    return row?.stored.value;
  }

  /** For reading, changing and writing a file, which no other call on any node may do at the same time. */
  exclusively<Result>(file: string, work: () => Promise<Result>): Promise<Result> {
    return this.deps.db.transaction(async (tx) => {
      const [lock] = await tx.execute(sql`select pg_try_advisory_xact_lock(hashtext(${file})) as held`);
      if (!lock?.held) throw new Refusal("busy", "Somebody else is changing this file. Try again.");
      return work();
    });
  }

  /** Changes of one key take turns, so that none is lost. `undefined` stands for the default. */
  async update(owner: string, key: string, change: (old: unknown) => unknown): Promise<void> {
    const here = rowOf(owner, key);
    await this.deps.db.transaction(async (tx) => {
      await takeTurn(tx, `settings ${owner} ${key}`);
      const [old] = await tx.select().from(settingValues).where(here);
      const value = change(old?.stored.value);
      await tx.delete(settingValues).where(here);
      if (value !== undefined) await tx.insert(settingValues).values({ owner, key, stored: { value } });
      if (owner === GLOBAL) await signal(tx, SETTINGS_SIGNAL);
    });
  }
}
