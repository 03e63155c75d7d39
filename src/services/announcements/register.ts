import { and, desc, eq, inArray, or, type SQL, sql } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { locatePage, type Page } from "../../core/page.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { announcements } from "../../db/schema/announcements.ts";
import type { Message } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { upcoming } from "../../schedules/recurrence.ts";
import type { Access } from "../access/access.ts";
import type { Anchors } from "./anchors.ts";
import type { Announcement } from "./announcement.ts";
import type { Herald } from "./herald.ts";
import { parseWhen } from "./when.ts";

interface RegisterDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly anchors: Anchors;
  readonly herald: Herald;
  readonly clock: Clock;
}

export interface Planned {
  readonly announcement: Announcement;
  readonly server: GameServer | undefined;
  /** The next three, or as many as are known. */
  readonly runs: readonly Date[];
  /** Whether it follows wipes or restarts, and so has more runs to come than are known. */
  readonly relative: boolean;
}

export type Shown = Planned & { readonly preview: Message };

export const MANAGE = "announce.manage";
const PER_PAGE = 8;

/** Looks announcements up. One that is about all servers needs the permission on all of them. */
export class AnnouncementRegister {
  constructor(private readonly deps: RegisterDeps) {}

  async show(actor: Actor, id: number): Promise<Shown> {
    return this.shown(await this.find(actor, id));
  }

  async list(actor: Actor, typed: string | undefined, wanted: number): Promise<Page<Planned>> {
    const { db } = this.deps;
    const visible = await this.#visible(actor, typed);
    const { offset, ...place } = locatePage(await db.$count(announcements, visible), wanted, PER_PAGE);
    const rows = await db
      .select()
      .from(announcements)
      .where(visible)
      .orderBy(announcements.id)
      .limit(PER_PAGE)
      .offset(offset);
    return { ...place, items: await Promise.all(rows.map((row) => this.planned(row))) };
  }

  /** The newest that have the text in them, or that number. */
  async search(actor: Actor, text: string): Promise<Announcement[]> {
    const { id, messages, title } = announcements;
    const words = sql`concat_ws(' ', ${title}, array_to_string(${messages}, ' '))`;
    const found = or(sql`${id}::text = ${text}`, sql`strpos(lower(${words}), lower(${text})) > 0`);
    const visible = await this.#visible(actor, undefined);
    return this.deps.db.select().from(announcements).where(and(visible, found)).orderBy(desc(id)).limit(25);
  }

  async #visible(actor: Actor, typed: string | undefined): Promise<SQL | undefined> {
    const scope = await this.deps.access.scopeOf(actor, MANAGE, typed);
    return (
      scope &&
      inArray(
        announcements.server,
        scope.map(({ id }) => id),
      )
    );
  }

  async require(
    actor: Actor,
    permission: typeof MANAGE | "announce.ping",
    { server: id }: Announcement,
  ): Promise<void> {
    const { access, fleet } = this.deps;
    const server = fleet.find(id ?? "");
    await (server ? access.require(actor, permission, server) : access.requireEverywhere(actor, permission));
  }

  async find(actor: Actor, id: number): Promise<Announcement> {
    const [found] = await this.deps.db.select().from(announcements).where(eq(announcements.id, id));
    if (!found) throw new Refusal("not_found", `There is no announcement ${id}. See /announce list.`);
    await this.require(actor, MANAGE, found);
    return found;
  }

  async planned(announcement: Announcement): Promise<Planned> {
    const { fleet, anchors, clock } = this.deps;
    const { when, setAt, timezone, paused } = announcement;
    const idle = { announcement, server: fleet.find(announcement.server ?? ""), runs: [], relative: false };
    try {
      const timing = parseWhen(when, setAt, timezone);
      const relative = "anchor" in timing;
      const recurrence = relative
        ? idle.server && (await anchors.forecast(idle.server, timing))
        : timing.recurrence;
      return { ...idle, relative, runs: recurrence && !paused ? upcoming(recurrence, clock.now(), 3) : [] };
    } catch (error) {
      if (isRefusal(error)) return idle;
      throw error;
    }
  }

  async shown(announcement: Announcement): Promise<Shown> {
    return { ...(await this.planned(announcement)), preview: await this.deps.herald.preview(announcement) };
  }
}
