import { eq, inArray } from "drizzle-orm";
import type { Db } from "../../db/database.ts";
import { links } from "../../db/schema/links.ts";

export type Link = typeof links.$inferSelect;

/** Which Discord member is which player. */
export class Links {
  constructor(private readonly deps: { readonly db: Db }) {}

  async steamIdOf(discordId: string): Promise<string | undefined> {
    const [link] = await this.deps.db.select().from(links).where(eq(links.discordId, discordId));
    return link?.playerId;
  }

  async discordIdOf(steamId: string): Promise<string | undefined> {
    return (await this.of(steamId))?.discordId;
  }

  async of(steamId: string): Promise<Link | undefined> {
    return (await this.among([steamId]))[0];
  }

  /** The links of those players who have one. */
  among(steamIds: readonly string[]): Promise<Link[]> {
    return this.deps.db
      .select()
      .from(links)
      .where(inArray(links.playerId, [...steamIds]));
  }
}
