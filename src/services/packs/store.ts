import { count, eq, getTableColumns } from "drizzle-orm";
import { type Identity, identityOf } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { packPlugins, packs } from "../../db/schema/plugins.ts";
import { pickName } from "../plugin-files/site.ts";
import type { Setup } from "./setup.ts";

type PackRow = typeof packs.$inferSelect;
export type Pack = PackRow & Setup;
export type PackSummary = PackRow & { readonly plugins: number };

export class PackStore {
  constructor(private readonly deps: { readonly db: Db; readonly clock: Clock }) {}

  list(): Promise<PackSummary[]> {
    return this.deps.db
      .select({ ...getTableColumns(packs), plugins: count(packPlugins.name) })
      .from(packs)
      .leftJoin(packPlugins, eq(packPlugins.pack, packs.name))
      .groupBy(packs.name)
      .orderBy(packs.name);
  }

  async get(typed: string): Promise<Pack> {
    const all = await this.list();
    const names = all.map(({ name }) => name);
    const row = all[names.indexOf(pickName(typed, names, "There is no pack"))] as PackSummary;
    const plugins = await this.deps.db
      .select()
      .from(packPlugins)
      .where(eq(packPlugins.pack, row.name))
      .orderBy(packPlugins.name);
    return { ...row, plugins };
  }

  /** Replaces a pack of that name. */
  async save(name: string, server: string, { plugins, groups }: Setup, by: Identity): Promise<void> {
    const { db, clock } = this.deps;
    await db.transaction(async (tx) => {
      await tx.delete(packs).where(eq(packs.name, name));
      await tx.insert(packs).values({ name, server, groups, savedBy: identityOf(by), savedAt: clock.now() });
      for (const plugin of plugins) await tx.insert(packPlugins).values({ ...plugin, pack: name });
    });
  }

  async delete(name: string): Promise<void> {
    await this.deps.db.delete(packs).where(eq(packs.name, name));
  }
}
