import { and, arrayOverlaps, eq } from "drizzle-orm";
import type { Config } from "../../config/schema.ts";
import { type Clock, MINUTE } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { grantedGroups, links } from "../../db/schema/links.ts";
import type { Signals } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { isCutOff } from "../../games/game.ts";
import { addToGroup, removeFromGroup } from "../../games/rust/permissions.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { Link, Links } from "./links.ts";
import { ROLES_SIGNAL, type RolePoll } from "./role-poll.ts";

type Membership = Omit<typeof grantedGroups.$inferSelect, "server">;

interface RoleGroupsDeps {
  readonly db: Db;
  readonly config: Config;
  readonly fleet: Fleet;
  readonly signals: Signals;
  readonly clock: Clock;
  readonly log: Logger;
  readonly staffLog: StaffLog;
  readonly gameEvents: GameEvents;
  readonly links: Links;
  readonly rolePoll: RolePoll;
}

/** Carbon knows only the players that it has seen, and is asked again when they join. */
const NEVER_SEEN = /Couldn't find that player/;

function keyOf({ playerId, group }: Membership): string {
  return `${playerId} ${group}`;
}

function membershipsOf({ config }: GameServer, linked: readonly Link[]): Membership[] {
  return [...config.roleGroups].flatMap(([group, { roles }]) =>
    linked
      .filter((link) => roles.some((role) => link.roles.includes(role)))
      .map(({ playerId }) => ({ playerId, group })),
  );
}

/** Keeps Oxide and Carbon groups in step with linked members' roles. It takes away only what it gave. */
export class RoleGroups {
  readonly #loop: Loop;
  /** By server: those who have joined since its last pass, and are put in their groups whatever the record says. */
  readonly #joined = new Map<GameServer, Set<string>>();
  readonly #neverSeen = new Set<string>();
  readonly #reported = new Set<string>();
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: RoleGroupsDeps) {
    this.#loop = new Loop("Keeping groups in step with roles", deps, () => this.#pass());
  }

  start(): void {
    const { fleet, signals, gameEvents } = this.deps;
    const wake = (): void => this.#loop.wake();
    const mapped = fleet.all.filter(({ config }) => config.roleGroups.size > 0);
    this.#unsubscribe = [
      signals.on(ROLES_SIGNAL, wake),
      gameEvents.on(
        "join",
        ({ server, player, found }) => mapped.includes(server) && this.#join(server, player.id, found),
      ),
      ...mapped.map(({ rcon }) => rcon.events.on("state", (state) => state === "online" && wake())),
    ];
    this.#loop.start();
  }

  async stop(): Promise<void> {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
    await this.#loop.stop();
  }

  async #join(server: GameServer, playerId: string, found: boolean): Promise<void> {
    const link = await this.deps.links.of(playerId);
    if (!link) return;
    // At a start everyone is found at once, and the poll will come to them.
    if (!found) await this.deps.rolePoll.refresh(link);
    if (!found || this.#neverSeen.has(`${server.id} ${playerId}`))
      this.#joined.set(server, (this.#joined.get(server) ?? new Set<string>()).add(playerId));
    this.#loop.wake();
  }

  async #pass(): Promise<number> {
    const { db, fleet, config } = this.deps;
    const roles = fleet.all.flatMap((server) =>
      [...server.config.roleGroups.values()].flatMap((group) => group.roles),
    );
    const linked =
      roles.length === 0 ? [] : await db.select().from(links).where(arrayOverlaps(links.roles, roles));
    const granted = await db.select().from(grantedGroups);
    for (const server of fleet.all.filter(({ rcon }) => rcon.state === "online"))
      await this.#converge(
        server,
        membershipsOf(server, linked),
        granted.filter((row) => row.server === server.id),
      );
    return Math.max(MINUTE, config.moderation.rolePoll);
  }

  async #converge(
    server: GameServer,
    wanted: readonly Membership[],
    granted: readonly Membership[],
  ): Promise<void> {
    const { db } = this.deps;
    const joined = this.#joined.get(server);
    this.#joined.delete(server);
    const [wantedKeys, grantedKeys] = [new Set(wanted.map(keyOf)), new Set(granted.map(keyOf))];
    const forget = ({ playerId, group }: Membership): Promise<unknown> =>
      db
        .delete(grantedGroups)
        .where(
          and(
            eq(grantedGroups.playerId, playerId),
            eq(grantedGroups.server, server.id),
            eq(grantedGroups.group, group),
          ),
        );
    for (const membership of granted.filter((each) => !wantedKeys.has(keyOf(each))))
      if (await this.#send(server, membership, removeFromGroup)) await forget(membership);
    for (const membership of wanted) {
      const { playerId } = membership;
      const settled = grantedKeys.has(keyOf(membership)) || this.#neverSeen.has(`${server.id} ${playerId}`);
      if (settled && !joined?.has(playerId)) continue;
      if (await this.#send(server, membership, addToGroup))
        await db
          .insert(grantedGroups)
          .values({ ...membership, server: server.id })
          .onConflictDoNothing();
    }
  }

  /** Returns whether the game confirmed it. A fault in the set-up is told to staff once. */
  async #send(
    server: GameServer,
    { playerId, group }: Membership,
    change: typeof addToGroup,
  ): Promise<boolean> {
    const { db, staffLog } = this.deps;
    try {
      await change(server.game, playerId, group);
      this.#neverSeen.delete(`${server.id} ${playerId}`);
      return true;
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (NEVER_SEEN.test(error.message)) this.#neverSeen.add(`${server.id} ${playerId}`);
      else if (!isCutOff(error) && !this.#reported.has(`${server.id} ${group}`)) {
        this.#reported.add(`${server.id} ${group}`);
        const title = `The group ${group} on ${server.name} cannot follow its roles`;
        await staffLog.alert(db, { title, text: error.message, server });
      }
      return false;
    }
  }
}
