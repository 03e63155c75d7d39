import { and, sql } from "drizzle-orm";
import { type Actor, identityOf } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import { links } from "../../db/schema/links.ts";
import { signal } from "../../db/signals.ts";
import { takeTurn } from "../../db/turns.ts";
import { inline, who } from "../../discord/markdown.ts";
import { COLORS } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listSome, plural, truncate } from "../../formats/text.ts";
import type { Access } from "../access/access.ts";
import type { Audit } from "../audit/audit.ts";
import type { Authority } from "../cases/authority.ts";
import { among, covers, endOf, inForce, usesSteamIds } from "../cases/case.ts";
import type { CaseLog, Upload } from "../cases/case-log.ts";
import type { Presets } from "../cases/presets.ts";
import { tidy } from "../sanctions/adoption.ts";
import { SANCTIONS_SIGNAL } from "../sanctions/enforcer.ts";
import type { GameAdmins } from "../sanctions/game-admins.ts";

/** A ban as JSON holds it. */
export interface PlannedBan {
  readonly id: string;
  readonly name: string;
  readonly reason: string;
  readonly until: string | null;
}

export interface ImportPlan {
  readonly file: string;
  readonly server: string | undefined;
  readonly bans: readonly PlannedBan[];
}

export interface ImportPreview {
  readonly plan: ImportPlan;
  readonly servers: readonly GameServer[];
  /** What is left out, and why. */
  readonly skipped: Readonly<Record<"expired" | "repeated" | "banned already" | "staff", number>>;
  readonly faults: readonly string[];
}

interface BanImportDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly fleet: Fleet;
  readonly presets: Presets;
  readonly access: Access;
  readonly audit: Audit;
  readonly authority: Authority;
  readonly caseLog: CaseLog;
  readonly gameAdmins: GameAdmins;
}

function endOfPlanned({ until }: PlannedBan): number {
  return until === null ? Number.POSITIVE_INFINITY : Date.parse(until);
}

/** Takes over a ban list. Each ban becomes a case, and importing the same file again adds none. */
export class BanImport {
  constructor(private readonly deps: BanImportDeps) {}

  async plan(actor: Actor, upload: Upload, server: string | undefined): Promise<ImportPreview> {
    const { db, clock } = this.deps;
    const { servers } = await this.#scope(actor, server);
    const { readBanFile } = await import("./ban-file.ts");
    const { bans: read, faults } = await readBanFile(upload.name, await upload.read());
    const current = read.filter((ban) => endOf(ban) > clock.now().getTime());
    const longest = new Map<string, PlannedBan>();
    for (const { player, reason, until } of current) {
      const [ban, other] = [
        { ...player, reason: reason || this.deps.presets.noReason, until: until?.toISOString() ?? null },
        longest.get(player.id),
      ];
      if (!other || endOfPlanned(other) < endOfPlanned(ban)) longest.set(player.id, ban);
    }
    const players = await this.#withoutStaff(actor, servers, [...longest.values()]);
    const bans = await this.#withoutBanned(db, servers, players);
    this.#requireTerm(actor, servers, bans);
    const skipped = {
      expired: read.length - current.length,
      repeated: current.length - longest.size,
      staff: longest.size - players.length,
      "banned already": players.length - bans.length,
    };
    return {
      plan: { file: tidy(truncate(upload.name, 80), "a file"), server, bans },
      servers,
      skipped,
      faults,
    };
  }

  /** Returns how many cases it made. The servers take them in the background. */
  async run(actor: Actor, { file, server, bans }: ImportPlan): Promise<number> {
    const { db, clock, audit, caseLog } = this.deps;
    const { servers, serverIds } = await this.#scope(actor, server);
    const now = clock.now();
    this.#requireTerm(actor, servers, bans);
    return db.transaction(async (tx) => {
      await takeTurn(tx, "ban import");
      const fresh = await this.#withoutBanned(tx, servers, bans);
      if (fresh.length === 0) return 0;
      await tx.execute(sql`
        insert into ${cases} (at, kind, source, servers, actor, player_id, player_name, reason, until)
        select ${now.toISOString()}::timestamptz, 'ban', 'import', ${sql.param(serverIds)}::text[],
          ${JSON.stringify(identityOf(actor))}::text::jsonb, *
        from json_to_recordset(${JSON.stringify(fresh)}::text::json) as ban(id text, name text, reason text, until timestamptz)`);
      const what = `${plural(fresh.length, "ban")} from ${file}`;
      await audit.record(tx, {
        actor,
        action: "bans.import",
        server: serverIds?.length === 1 ? serverIds[0] : undefined,
        detail: what,
      });
      const description = `Servers: ${serverIds ? inline(listSome(serverIds, 12)) : "all"}\nBy: ${who(actor)}`;
      await caseLog.post(
        tx,
        { servers: serverIds },
        { title: `Imported ${inline(what)}`, description, color: COLORS.bad },
      );
      await signal(tx, SANCTIONS_SIGNAL);
      return fresh.length;
    });
  }

  async #scope(
    actor: Actor,
    typed: string | undefined,
  ): Promise<{ servers: GameServer[]; serverIds: string[] | null }> {
    const { access, fleet } = this.deps;
    const scope = await access.scopeOf(actor, "bans.import", typed);
    const servers = (scope ?? fleet.all).filter((server) => server.game.canBan && usesSteamIds(server));
    if (servers.length === 0) throw new Refusal("unsupported", "None of those servers can ban by Steam id.");
    for (const server of servers) await access.require(actor, "moderation.ban", server);
    const everywhere = scope === undefined && access.canEverywhere(actor, "moderation.ban");
    return { servers, serverIds: everywhere ? null : servers.map(({ id }) => id) };
  }

  #requireTerm(actor: Actor, servers: readonly GameServer[], bans: readonly PlannedBan[]): void {
    const { authority, clock } = this.deps;
    const left = bans.reduce((latest, ban) => Math.max(latest, endOfPlanned(ban)), 0) - clock.now().getTime();
    authority.requireTerm(actor, "ban", servers, Number.isFinite(left) ? left : "permanent");
  }

  async #withoutStaff(
    actor: Actor,
    servers: readonly GameServer[],
    bans: readonly PlannedBan[],
  ): Promise<PlannedBan[]> {
    const { db, authority, gameAdmins } = this.deps;
    const linked = await db
      .select()
      .from(links)
      .where(
        among(
          links.playerId,
          bans.map(({ id }) => id),
        ),
      );
    const higher = await authority.seniorsAmong(actor, linked);
    const tests = await Promise.all(servers.map((server) => gameAdmins.on(server)));
    return bans.filter(({ id }) => !higher.has(id) && !tests.some((isAdmin) => isAdmin(id)));
  }

  async #withoutBanned(
    db: Db,
    servers: readonly GameServer[],
    bans: readonly PlannedBan[],
  ): Promise<PlannedBan[]> {
    const { playerId, until, liftedOn } = cases;
    const rows = await db
      .select({ playerId, until, liftedOn, servers: cases.servers })
      .from(cases)
      .where(
        and(
          among(
            playerId,
            bans.map(({ id }) => id),
          ),
          inForce("ban", this.deps.clock.now()),
        ),
      );
    const standing = new Map<string, typeof rows>();
    for (const row of rows) standing.set(row.playerId, [...(standing.get(row.playerId) ?? []), row]);
    return bans.filter((ban) => {
      const enough = standing.get(ban.id)?.filter((entry) => endOf(entry) >= endOfPlanned(ban)) ?? [];
      return !servers.every(({ id }) => enough.some((entry) => covers(entry, id)));
    });
  }
}
