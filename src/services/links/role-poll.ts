import { eq } from "drizzle-orm";
import type { Config } from "../../config/schema.ts";
import { type Clock, HOUR, later, MINUTE, msUntil } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { links } from "../../db/schema/links.ts";
import { signal } from "../../db/signals.ts";
import type { Members } from "../../discord/members.ts";
import type { Link } from "./links.ts";

export const ROLES_SIGNAL = "linked roles";

/** Five a second is a tenth of what Discord allows a bot in all. */
const BETWEEN_MEMBERS_MS = 200;

/** Says that a link, or a linked member's roles, have changed. */
export function rolesChanged(tx: Db): Promise<void> {
  return signal(tx, ROLES_SIGNAL);
}

interface RolePollDeps {
  readonly db: Db;
  readonly config: Config;
  readonly clock: Clock;
  readonly log: Logger;
  readonly members: Members;
}

/** Keeps linked members' roles current. Events about roles would need a privileged intent, so it asks in turn. */
export class RolePoll {
  readonly #loop: Loop;

  constructor(private readonly deps: RolePollDeps) {
    this.#loop = new Loop("Reading members' roles", deps, () => this.#pass());
  }

  start(): void {
    const servers = [...this.deps.config.servers.values()];
    if (servers.some(({ roleGroups, whitelist }) => roleGroups.size > 0 || whitelist.enabled))
      this.#loop.start();
  }

  stop(): Promise<void> {
    return this.#loop.stop();
  }

  /** Returns the roles. If Discord does not answer, those last seen stand: an outage must take nothing away. */
  async refresh(link: Link): Promise<readonly string[]> {
    const { db, clock, members } = this.deps;
    const roles = (await members.rolesOf(link.discordId)) ?? link.roles;
    await db
      .update(links)
      .set({ roles, rolesCheckedAt: clock.now() })
      .where(eq(links.discordId, link.discordId));
    if (roles.toSorted().join() !== link.roles.toSorted().join()) await rolesChanged(db);
    return roles;
  }

  async #pass(): Promise<number> {
    const { db, config, clock } = this.deps;
    const every = Math.max(MINUTE, config.moderation.rolePoll);
    const [oldest] = await db.select().from(links).orderBy(links.rolesCheckedAt).limit(1);
    const wait = oldest ? msUntil(clock, later(oldest.rolesCheckedAt, every)) : every;
    if (!oldest || wait > 0) return Math.min(wait, HOUR);
    await this.refresh(oldest);
    return BETWEEN_MEMBERS_MS;
  }
}
