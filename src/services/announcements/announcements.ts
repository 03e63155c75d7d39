import { and, eq } from "drizzle-orm";
import type { Config } from "../../config/schema.ts";
import type { Actor } from "../../core/actor.ts";
import { type Clock, later } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { announcements } from "../../db/schema/announcements.ts";
import { signal } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { forgetCursor } from "../../schedules/cursors.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import { ANNOUNCEMENTS_SIGNAL, type Announcement, checkContent, scheduleIdOf } from "./announcement.ts";
import { contentOf, type Draft, impliedTarget, routeOf } from "./draft.ts";
import type { Herald } from "./herald.ts";
import { type AnnouncementRegister, MANAGE, type Planned, type Shown } from "./register.ts";
import { GRACE, parseWhen } from "./when.ts";

interface AnnouncementsDeps {
  readonly db: Db;
  readonly config: Config;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly outbox: Outbox;
  readonly register: AnnouncementRegister;
  readonly herald: Herald;
  readonly clock: Clock;
}

/** What staff do with announcements. */
export class Announcements {
  /** Sends take turns: each looks facts up beside its transaction, and a burst would use up the connections. */
  #sending: Promise<void> = Promise.resolve();

  constructor(private readonly deps: AnnouncementsDeps) {}

  async create(
    actor: Actor,
    draft: Draft & { readonly message: string; readonly when: string },
  ): Promise<Shown> {
    const { access, config, clock, db } = this.deps;
    const usual = access.canEverywhere(actor, MANAGE) ? ALL_SERVERS : undefined;
    const server = await this.#pick(actor, draft.server ?? usual);
    const blank = {
      ...{ id: 0, revision: 0, messages: [], sent: 0, paused: false, server: server?.id ?? null },
      ...{ when: "", setAt: clock.now(), since: clock.now(), timezone: config.timezone },
      ...{ inGame: false, channelId: null, roleId: null, title: null, color: null, image: null },
    };
    const to = draft.to ?? impliedTarget(draft, (server ?? config.discord).channels.announcements);
    const { id: _, ...row } = await this.#revise(actor, blank, { ...draft, to });
    const detail = `create, ${draft.when}: ${draft.message}`;
    const created = await access.perform(actor, { permission: MANAGE, server, detail }, () =>
      db.transaction(async (tx) => {
        await signal(tx, ANNOUNCEMENTS_SIGNAL);
        return tx.insert(announcements).values(row).returning();
      }),
    );
    return this.deps.register.shown(created[0] ?? blank);
  }

  async edit(actor: Actor, id: number, draft: Draft): Promise<Shown> {
    const changes = Object.entries(draft).filter(([, value]) => value !== undefined);
    if (changes.length === 0)
      throw new Refusal("invalid_input", "Say what to change, such as message or when.");
    const before = await this.#open(actor, id);
    const after = await this.#revise(actor, before, draft);
    const detail = `edit ${id}, ${changes.map(([name, value]) => `${name}: ${value}`).join(", ")}`;
    return this.deps.register.shown(await this.#store(actor, before, after, detail));
  }

  /** What falls due during a pause is not made up for. */
  async setPaused(actor: Actor, id: number, paused: boolean): Promise<Planned> {
    const before = await this.#open(actor, id);
    if (before.paused === paused)
      throw new Refusal("conflict", `Announcement ${id} is ${paused ? "paused already" : "not paused"}.`);
    const after = { ...before, paused, since: this.deps.clock.now() };
    return this.deps.register.planned(
      await this.#store(actor, before, after, `${paused ? "pause" : "resume"} ${id}`),
    );
  }

  /** Sends the next message now. The scheduled runs stay where they are. */
  async send(actor: Actor, id: number): Promise<Planned> {
    const { herald, outbox, clock } = this.deps;
    const announcement = await this.#open(actor, id);
    const send = (): Promise<void> =>
      this.#change(actor, announcement, `send ${id}`, async (tx) => {
        await herald.proclaim(tx, new Map([[id, later(clock.now(), GRACE)]]));
        if (announcement.channelId) await outbox.retry(tx, announcement.channelId);
      });
    this.#sending = this.#sending.then(send, send);
    await this.#sending;
    return this.deps.register.planned(announcement);
  }

  async delete(actor: Actor, id: number): Promise<void> {
    const announcement = await this.#open(actor, id);
    await this.#change(actor, announcement, `delete ${id}: ${announcement.messages[0]}`, async (tx) => {
      await forgetCursor(tx, scheduleIdOf(announcement));
      await tx.delete(announcements).where(eq(announcements.id, id));
    });
  }

  async #pick(actor: Actor, typed: string | undefined): Promise<GameServer | undefined> {
    const { access } = this.deps;
    if (typed?.toLowerCase() !== ALL_SERVERS) return access.pick(actor, MANAGE, typed);
    await access.requireEverywhere(actor, MANAGE);
    return undefined;
  }

  /** Whoever may not ping a role may not put words under someone else's ping either. */
  async #open(actor: Actor, id: number): Promise<Announcement> {
    const found = await this.deps.register.find(actor, id);
    if (found.roleId !== null) await this.deps.register.require(actor, "announce.ping", found);
    return found;
  }

  async #revise(actor: Actor, before: Announcement, draft: Draft): Promise<Announcement> {
    const { config, fleet, clock, access } = this.deps;
    const [now, when] = [clock.now(), draft.when ?? before.when];
    let server =
      draft.server === undefined ? fleet.find(before.server ?? "") : await this.#pick(actor, draft.server);
    const timezone = server?.timezone ?? config.timezone;
    const time = draft.when === undefined ? before : { setAt: now, since: now, timezone };
    const timing = parseWhen(when, time.setAt, time.timezone);
    if ("anchor" in timing) server ??= await access.pick(actor, MANAGE, undefined);
    else if (draft.when !== undefined && !timing.recurrence.next(now))
      throw new Refusal("invalid_input", `"${when}" has passed or never comes, in the zone ${timezone}.`);
    const after = {
      ...{ ...before, ...time, when },
      server: server?.id ?? (draft.server === undefined ? before.server : null),
      ...routeOf(draft, before, (server ?? config.discord).channels.announcements),
      ...contentOf(draft, before),
    };
    checkContent(after);
    if (after.roleId === null) return after;
    await this.deps.register.require(actor, "announce.ping", after);
    if (after.roleId === config.discord.guildId)
      throw new Refusal(
        "unsupported",
        "Garrison never pings @everyone. Choose a role that members opt in to.",
      );
    return after;
  }

  async #store(
    actor: Actor,
    before: Announcement,
    after: Announcement,
    detail: string,
  ): Promise<Announcement> {
    const { id, sent, ...columns } = { ...after, revision: before.revision + 1 };
    const restarts = after.since !== before.since || after.server !== before.server;
    await this.#change(actor, before, detail, async (tx) => {
      // Without its cursor, a run of the old plan that is about to start claims nothing.
      if (restarts) await forgetCursor(tx, scheduleIdOf(before));
      const stored = await tx
        .update(announcements)
        .set({
          ...columns,
          ...(sent !== before.sent && { sent }),
          ...(restarts && { since: this.deps.clock.now() }),
        })
        .where(and(eq(announcements.id, id), eq(announcements.revision, before.revision)))
        .returning();
      if (stored.length === 0)
        throw new Refusal(
          "conflict",
          `Someone has just changed announcement ${id}. Look at it, and try again.`,
        );
    });
    return after;
  }

  #change(
    actor: Actor,
    { server }: Announcement,
    detail: string,
    act: (tx: Db) => Promise<void>,
  ): Promise<void> {
    const { access, fleet, db } = this.deps;
    return access.perform(actor, { permission: MANAGE, server: fleet.find(server ?? ""), detail }, () =>
      db.transaction(async (tx) => {
        await act(tx);
        await signal(tx, ANNOUNCEMENTS_SIGNAL);
      }),
    );
  }
}
