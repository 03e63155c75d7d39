import { and, count, desc, eq, gt, inArray, isNull, lte, max, type SQL } from "drizzle-orm";
import type { Config } from "../../config/schema.ts";
import type { Actor } from "../../core/actor.ts";
import { type Clock, HOUR, later } from "../../core/clock.ts";
import { locatePage, type Page } from "../../core/page.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { letters, mailBlocks } from "../../db/schema/mail.ts";
import { takeTurn } from "../../db/turns.ts";
import type { Named } from "../../games/rust/events.ts";
import { phrase } from "../../messages/words.ts";
import type { Links } from "../links/links.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { Callers } from "../world/callers.ts";
import type { DirectNotices } from "../world/direct-notices.ts";
import { type MailNotices, unreadOf } from "./notices.ts";

interface MailDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly config: Pick<Config, "mail">;
  readonly callers: Callers;
  readonly links: Links;
  readonly players: PlayerDirectory;
  readonly directNotices: DirectNotices;
  readonly notices: MailNotices;
}

export type MailBox = "inbox" | "sent";

export interface Letter {
  /** The other player's name. */
  readonly player: string;
  readonly text: string;
  readonly sentAt: Date;
  readonly fresh: boolean;
}

/** What was in a box at one moment, so that clearing it spares what has come since. */
export interface Clearing {
  readonly box: MailBox;
  readonly total: number;
  readonly lastId: number;
}

export const LONGEST_LETTER = 500;
const PAGE_SIZE = 5;

function inBox(box: MailBox, steamId: string): SQL | undefined {
  return box === "inbox"
    ? and(eq(letters.recipient, steamId), eq(letters.inInbox, true))
    : and(eq(letters.sender, steamId), eq(letters.inSent, true));
}

/** Letters between linked players. Their text is shown to those two, and goes nowhere else. */
export class Mail {
  constructor(private readonly deps: MailDeps) {}

  /** A letter to someone who has blocked its sender seems to go, and never arrives. */
  async send(actor: Actor, typed: string, text: string): Promise<Named> {
    const { db, clock, config, links, players, directNotices, notices } = this.deps;
    if (!config.mail.enabled) throw new Refusal("unsupported", phrase("mailOff"));
    if (text === "") throw new Refusal("invalid_input", phrase("mailBlank"));
    const { me: sender, other } = await this.#pair(actor, typed);
    const recipient = other.id;
    if (!(await links.of(recipient))) throw new Refusal("not_found", phrase("mailUnlinked"));
    const { name } = await players.byId(sender);
    const arrival = await db.transaction(async (tx) => {
      await takeTurn(tx, `mail ${sender}`);
      await this.#checkLimits(tx, sender, recipient);
      const blocked = (await tx.$count(mailBlocks, blockOf(recipient, sender))) > 0;
      await tx
        .insert(letters)
        .values({ sender, recipient, text, sentAt: clock.now(), inSent: true, inInbox: !blocked });
      if (blocked) return undefined;
      const values = { sender: name, unread: await unreadOf(tx, recipient) };
      await directNotices.send(tx, recipient, "mail", "mailArrived", values);
      return values;
    });
    if (arrival) await notices.arrived(recipient, arrival);
    return other;
  }

  /** Newest first. The letters of an inbox count as read once their page has been shown. */
  async open(
    actor: Actor,
    box: MailBox,
    wanted: number,
  ): Promise<Page<Letter> & { readonly unread: number }> {
    const { db, clock, callers, players } = this.deps;
    const me = await callers.steamIdOf(actor);
    const unread = await unreadOf(db, me);
    const { offset, ...place } = locatePage(await db.$count(letters, inBox(box, me)), wanted, PAGE_SIZE);
    const rows = await db
      .select()
      .from(letters)
      .where(inBox(box, me))
      .orderBy(desc(letters.id))
      .limit(PAGE_SIZE)
      .offset(offset);
    const fresh = rows.flatMap(({ id, readAt }) => (box === "inbox" && !readAt ? id : []));
    if (fresh.length > 0)
      await db.update(letters).set({ readAt: clock.now() }).where(inArray(letters.id, fresh));
    const side = box === "inbox" ? "sender" : "recipient";
    const names = await players.namesOf(rows.map((row) => row[side]));
    const items = rows.map((row) => ({
      player: names.get(row[side]) ?? row[side],
      text: row.text,
      sentAt: row.sentAt,
      fresh: fresh.includes(row.id),
    }));
    return { ...place, items, unread };
  }

  async unread(actor: Actor): Promise<number> {
    return unreadOf(this.deps.db, await this.deps.callers.steamIdOf(actor));
  }

  async planClearing(actor: Actor, box: MailBox): Promise<Clearing> {
    const mine = inBox(box, await this.deps.callers.steamIdOf(actor));
    const [found] = await this.deps.db
      .select({ total: count(), lastId: max(letters.id) })
      .from(letters)
      .where(mine);
    if (found?.lastId) return { box, total: found.total, lastId: found.lastId };
    throw new Refusal("not_found", phrase("mailBoxEmpty"));
  }

  /** The rows stay until both sides are done with them, so clearing does not lift the hourly limit. */
  async clear(actor: Actor, { box, lastId }: Clearing): Promise<number> {
    const mine = and(inBox(box, await this.deps.callers.steamIdOf(actor)), lte(letters.id, lastId));
    const gone = box === "inbox" ? { inInbox: false } : { inSent: false };
    return (await this.deps.db.update(letters).set(gone).where(mine).returning({ id: letters.id })).length;
  }

  async setBlocked(actor: Actor, typed: string, blocked: boolean): Promise<Named> {
    const { db } = this.deps;
    const { me, other } = await this.#pair(actor, typed);
    if (blocked)
      await db.insert(mailBlocks).values({ recipient: me, sender: other.id }).onConflictDoNothing();
    else await db.delete(mailBlocks).where(blockOf(me, other.id));
    return other;
  }

  async #pair(actor: Actor, typed: string): Promise<{ me: string; other: Named }> {
    const me = await this.deps.callers.steamIdOf(actor);
    const other = await this.deps.players.resolve(typed, { pastNames: false });
    if (other.id === me) throw new Refusal("invalid_input", phrase("mailToSelf"));
    return { me, other };
  }

  async #checkLimits(tx: Db, sender: string, recipient: string): Promise<void> {
    const { perHour, unreadPerSender } = this.deps.config.mail;
    const fromSender = eq(letters.sender, sender);
    const lately = gt(letters.sentAt, later(this.deps.clock.now(), -HOUR));
    if ((await tx.$count(letters, and(fromSender, lately))) >= perHour)
      throw new Refusal("busy", phrase("mailTooMany", { count: perHour }));
    if (
      (await tx.$count(letters, and(fromSender, inBox("inbox", recipient), isNull(letters.readAt)))) >=
      unreadPerSender
    )
      throw new Refusal("busy", phrase("mailPilingUp", { count: unreadPerSender }));
  }
}

function blockOf(recipient: string, sender: string): SQL | undefined {
  return and(eq(mailBlocks.recipient, recipient), eq(mailBlocks.sender, sender));
}
