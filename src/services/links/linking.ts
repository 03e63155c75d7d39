import { and, eq, gt, or } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { type Clock, later, MINUTE } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { linkCodes, links } from "../../db/schema/links.ts";
import { inline } from "../../discord/markdown.ts";
import type { Named } from "../../games/rust/events.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Messages } from "../../messages/messages.ts";
import { directTo } from "../../outbox/destination.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { Access } from "../access/access.ts";
import type { Audit } from "../audit/audit.ts";
import type { Authority } from "../cases/authority.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { MemberPreferences } from "../settings/member-preferences.ts";
import { newLinkCode } from "./code.ts";
import type { Links } from "./links.ts";
import { rolesChanged } from "./role-poll.ts";

interface LinkingDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly access: Access;
  readonly audit: Audit;
  readonly authority: Authority;
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly preferences: MemberPreferences;
  readonly players: PlayerDirectory;
  readonly links: Links;
  readonly gameEvents: GameEvents;
}

const CODE_MINUTES = 10;

/** Makes and removes links. Only the holder of both accounts can get a code in Discord and say it in game. */
export class Linking {
  constructor(private readonly deps: LinkingDeps) {
    deps.gameEvents.on("linkCode", ({ player, code }) => this.#redeem(player, code));
  }

  /** Returns the instructions, with the code in them. An earlier code of the same member stops working. */
  async begin(actor: Actor): Promise<string> {
    const { db, clock, links, players } = this.deps;
    const fresh = {
      code: newLinkCode(),
      roles: [...(actor.roles ?? [])],
      expiresAt: later(clock.now(), CODE_MINUTES * MINUTE),
    };
    await db
      .insert(linkCodes)
      .values({ ...fresh, discordId: actor.id })
      .onConflictDoUpdate({ target: linkCodes.discordId, set: fresh });
    const lines = [
      await this.#words(db, actor.id, "linkInstructions", { code: fresh.code, minutes: CODE_MINUTES }),
    ];
    const playerId = await links.steamIdOf(actor.id);
    if (playerId !== undefined)
      lines.push(
        await this.#words(db, actor.id, "linkReplaces", { player: (await players.byId(playerId)).name }),
      );
    return lines.join("\n");
  }

  async unlinkSelf(actor: Actor): Promise<string> {
    const playerId = await this.deps.links.steamIdOf(actor.id);
    if (playerId === undefined)
      throw new Refusal("not_found", await this.#words(this.deps.db, actor.id, "linkMissing"));
    await this.#remove(actor, playerId);
    return this.#words(this.deps.db, actor.id, "linkRemoved");
  }

  async unlink(actor: Actor, typed: string): Promise<Named> {
    const { access, authority, players, links } = this.deps;
    await access.requireEverywhere(actor, "players.unlink");
    const player = await players.resolve(typed);
    if (!(await links.of(player.id)))
      throw new Refusal("not_found", `${player.name} is not linked to a member.`);
    await authority.requireSenior(actor, player, false);
    await this.#remove(actor, player.id);
    return player;
  }

  async #remove(actor: Actor, playerId: string): Promise<void> {
    await this.deps.db.transaction(async (tx) => {
      await tx.delete(links).where(eq(links.playerId, playerId));
      await this.deps.audit.record(tx, { actor, action: "players.unlink", detail: playerId });
      await rolesChanged(tx);
    });
  }

  async #redeem(player: Named, code: string): Promise<void> {
    const { db, clock, outbox } = this.deps;
    const now = clock.now();
    await db.transaction(async (tx) => {
      const [used] = await tx
        .delete(linkCodes)
        .where(and(eq(linkCodes.code, code), gt(linkCodes.expiresAt, now)))
        .returning();
      if (!used) return;
      const { discordId, roles } = used;
      await tx.delete(links).where(or(eq(links.discordId, discordId), eq(links.playerId, player.id)));
      await tx
        .insert(links)
        .values({ discordId, roles, playerId: player.id, linkedAt: now, rolesCheckedAt: now });
      const content = await this.#words(tx, discordId, "linkDone", {
        player: `${player.name} (${player.id})`,
      });
      await outbox.post(tx, directTo(discordId), { content });
      await rolesChanged(tx);
    });
  }

  async #words(
    db: Db,
    discordId: string,
    key: MessageKey,
    values: Record<string, string | number> = {},
  ): Promise<string> {
    const { language } = await this.deps.preferences.of(discordId, db);
    return this.deps.messages.render(key, values, { language, makeSafe: inline });
  }
}
