import { and, desc, eq } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import type { Page } from "../../core/page.ts";
import { Refusal } from "../../core/refusal.ts";
import { digestOf } from "../../core/same-secret.ts";
import type { Db } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { STEAM_ID } from "../../games/rust/text.ts";
import type { Access } from "../access/access.ts";
import type { Audit } from "../audit/audit.ts";
import { type Case, covers, endOf, inForce, standingOn } from "../cases/case.ts";
import { pageOfCases } from "../cases/case-book.ts";
import { writeBansCfg } from "./bans-cfg.ts";

interface BanListsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly audit: Audit;
}

const PERMISSION = "moderation.bans";

/** Reads the bans in force: for staff, as files, and for a game that asks at each join. */
export class BanLists {
  /** By digest, so that the time a look-up takes says nothing about a secret. */
  readonly #bySecret = new Map<string, GameServer[]>();

  constructor(private readonly deps: BanListsDeps) {
    for (const server of deps.fleet.all) {
      const { bansSecret } = server.config.moderation;
      const key = bansSecret && digestOf(bansSecret).toString("hex");
      if (key) this.#bySecret.set(key, [...(this.#bySecret.get(key) ?? []), server]);
    }
  }

  async list(actor: Actor, typed: string | undefined, page: number): Promise<Page<Case>> {
    const { db, clock, fleet, access } = this.deps;
    const servers = (await access.scopeOf(actor, PERMISSION, typed)) ?? fleet.all;
    return pageOfCases(db, and(inForce("ban", clock.now()), standingOn(servers)), page);
  }

  /** Each player's longest ban on those servers. */
  async export(
    actor: Actor,
    typed: string | undefined,
    format: "cfg" | "csv",
  ): Promise<{ count: number; text: string }> {
    const { db, clock, fleet, access, audit } = this.deps;
    const servers = (await access.scopeOf(actor, PERMISSION, typed)) ?? fleet.all;
    const longest = await db
      .selectDistinctOn([cases.playerId])
      .from(cases)
      .where(and(inForce("ban", clock.now()), standingOn(servers)))
      .orderBy(cases.playerId, desc(cases.until), desc(cases.id));
    await audit.record(db, {
      actor,
      action: PERMISSION,
      server: servers.length === 1 ? servers[0]?.id : undefined,
      detail: `export ${format}`,
    });
    if (format === "csv")
      return { count: longest.length, text: await (await import("./bans-csv.ts")).writeBansCsv(longest) };
    const bans = longest
      .filter(({ playerId }) => STEAM_ID.test(playerId))
      .map(({ playerId: id, playerName: name, reason, until }) => ({
        player: { id, name },
        reason,
        until: until ?? undefined,
      }));
    return { count: bans.length, text: await writeBansCfg(bans) };
  }

  /** It needs only the database, so any node can answer. Servers that share a secret share their bans. */
  async lookUp(secret: string, playerId: string): Promise<Case | undefined> {
    const { db, clock } = this.deps;
    const servers = this.#bySecret.get(digestOf(secret).toString("hex"));
    if (!servers) throw new Refusal("unauthorized", "That is no server's bansSecret.");
    const standing = await db
      .select()
      .from(cases)
      .where(and(eq(cases.playerId, playerId), inForce("ban", clock.now())));
    return standing
      .filter((entry) => servers.some(({ id }) => covers(entry, id)))
      .reduce<Case | undefined>(
        (longest, entry) => (longest && endOf(longest) > endOf(entry) ? longest : entry),
        undefined,
      );
  }
}
