import { and, count, eq, lte, ne } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { type Clock, DAY, HOUR, later, msUntil } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { type MapOffer, mapBallots, mapVotes } from "../../db/schema/wipes.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { WorldSettings } from "../../games/rust/world-settings.ts";
import { phrase } from "../../messages/words.ts";
import { siteOf } from "../../orchestrator/changeover/site.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { Access } from "../access/access.ts";
import type { WipeCalendar } from "./calendar.ts";
import {
  ballotMessage,
  checkedOffer,
  leaderOf,
  MOST_OFFERS,
  type OfferRequest,
  type Tally,
} from "./map-ballot.ts";
import { holdForNext } from "./next-wipe.ts";
import type { WipeNotices } from "./notices.ts";

type Vote = typeof mapVotes.$inferSelect;

interface MapVotesDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly access: Access;
  readonly outbox: Outbox;
  readonly notices: WipeNotices;
  readonly wipeCalendar: WipeCalendar;
}

/** Members choose the next map among those that staff offer. */
export class MapVotes {
  constructor(private readonly deps: MapVotesDeps) {}

  offer(actor: Actor, request: OfferRequest & { readonly server?: string | undefined }): Promise<Tally> {
    const detail = `offer ${checkedOffer(request).name}`;
    return this.#manage(actor, request.server, detail, async (tx, server) => {
      const offer = checkedOffer(request, this.deps.notices.wordsFor(server));
      siteOf(server);
      await tx
        .insert(mapVotes)
        .values({ server: server.id, offers: [], state: "draft" })
        .onConflictDoNothing();
      const { id, offers } = await this.#require(tx, server);
      if (offers.length >= MOST_OFFERS)
        throw new Refusal("invalid_input", `A vote takes up to ${MOST_OFFERS} maps.`);
      if (offers.some(({ name }) => name === offer.name))
        throw new Refusal("duplicate", "A map of that name is on offer already.");
      return this.#amend(tx, server, id, { offers: [...offers, offer] });
    });
  }

  /** By default it closes an hour before the next wipe, or after three days if none is planned. */
  async open(
    actor: Actor,
    request: {
      readonly server?: string | undefined;
      readonly for?: number | undefined;
      readonly channel?: string | undefined;
    },
  ): Promise<Tally> {
    const { clock, wipeCalendar, access } = this.deps;
    const wipe = await wipeCalendar.next(await access.pick(actor, "mapvote.manage", request.server));
    return this.#manage(actor, request.server, "open", async (tx, server) => {
      const { id, state, offers } = await this.#require(tx, server);
      const channelId = request.channel ?? server.channels.announcements;
      if (state === "open") throw new Refusal("conflict", "The vote is open already.");
      if (offers.length < 2)
        throw new Refusal("invalid_input", "Offer at least two maps first, with /mapvote add.");
      if (!channelId)
        throw new Refusal(
          "invalid_input",
          "Name a channel, or set the announcements channel in garrison.toml.",
        );
      if ((request.for ?? 0) > 60 * DAY)
        throw new Refusal("invalid_input", "A vote can be open for up to 60d.");
      const lasts = request.for ?? (wipe ? Math.max(msUntil(clock, wipe.at) - HOUR, HOUR) : 3 * DAY);
      return this.#amend(tx, server, id, { state: "open", channelId, closesAt: later(clock.now(), lasts) });
    });
  }

  close(actor: Actor, typed: string | undefined): Promise<Tally> {
    return this.#manage(actor, typed, "close", async (tx, server) => {
      const vote = await this.#require(tx, server);
      if (vote.state !== "open") throw new Refusal("conflict", "The vote has not been opened.");
      return this.#crown(tx, server, vote);
    });
  }

  cancel(actor: Actor, typed: string | undefined): Promise<Tally> {
    return this.#manage(actor, typed, "cancel", async (tx, server) =>
      this.#amend(tx, server, (await this.#require(tx, server)).id, { state: "closed" }),
    );
  }

  async show(actor: Actor, typed: string | undefined): Promise<Tally> {
    const server = await this.deps.access.pick(actor, "mapvote.manage", typed);
    return this.#tally(this.deps.db, server, await this.#require(this.deps.db, server));
  }

  /** A member has one vote, which a later press moves. Returns what to tell them. */
  cast(actor: Actor, voteId: number, offer: number): Promise<string> {
    const { db, fleet, clock, notices } = this.deps;
    return db.transaction(async (tx) => {
      const [vote] = await tx.select().from(mapVotes).where(eq(mapVotes.id, voteId)).for("update");
      const [server, chosen] = [vote && fleet.find(vote.server), vote?.offers[offer]];
      if (!server || !chosen || vote?.state !== "open" || (vote.closesAt ?? 0) <= clock.now())
        throw new Refusal("expired", phrase("voteOver"));
      await tx
        .insert(mapBallots)
        .values({ voteId, voter: actor.id, offer })
        .onConflictDoUpdate({ target: [mapBallots.voteId, mapBallots.voter], set: { offer } });
      await this.#publish(tx, await this.#tally(tx, server, vote));
      return notices.text(server, "mapVoteCast", { map: chosen.name });
    });
  }

  /** A wipe that comes while the vote is open takes the map that leads. */
  async leader(server: GameServer): Promise<MapOffer["map"] | undefined> {
    const vote = await this.#current(this.deps.db, server);
    return vote?.offers[leaderOf((await this.#tally(this.deps.db, server, vote)).counts) ?? -1]?.map;
  }

  async endWithWipe(tx: Db, server: GameServer, { seed, mapUrl }: WorldSettings): Promise<void> {
    const vote = await this.#current(tx, server);
    if (vote?.state !== "open") return;
    const used = vote.offers.findIndex(({ map }) => map.seed === seed && map.mapUrl === mapUrl);
    await this.#amend(tx, server, vote.id, { state: "closed", winner: used < 0 ? null : used });
  }

  async closeDue(): Promise<void> {
    const { db, fleet, clock } = this.deps;
    const due = await db
      .select()
      .from(mapVotes)
      .where(and(eq(mapVotes.state, "open"), lte(mapVotes.closesAt, clock.now())));
    for (const server of due.flatMap((vote) => fleet.find(vote.server) ?? [])) {
      await db.transaction(async (tx) => {
        const vote = await this.#current(tx, server);
        if (vote?.state === "open") await this.#crown(tx, server, vote);
      });
    }
  }

  async #crown(tx: Db, server: GameServer, vote: Vote): Promise<Tally> {
    const winner = leaderOf((await this.#tally(tx, server, vote)).counts);
    const map = vote.offers[winner ?? -1]?.map;
    if (map) await holdForNext(tx, server.id, map);
    return this.#amend(tx, server, vote.id, { state: "closed", winner });
  }

  async #manage(
    actor: Actor,
    typed: string | undefined,
    detail: string,
    act: (tx: Db, server: GameServer) => Promise<Tally>,
  ): Promise<Tally> {
    const { access, db } = this.deps;
    const server = await access.pick(actor, "mapvote.manage", typed);
    return access.perform(actor, { permission: "mapvote.manage", server, detail }, () =>
      db.transaction((tx) => act(tx, server)),
    );
  }

  async #current(tx: Db, server: GameServer): Promise<Vote | undefined> {
    return (
      await tx
        .select()
        .from(mapVotes)
        .where(and(eq(mapVotes.server, server.id), ne(mapVotes.state, "closed")))
        .for("update")
    )[0];
  }

  async #require(tx: Db, server: GameServer): Promise<Vote> {
    const vote = await this.#current(tx, server);
    if (vote) return vote;
    throw new Refusal("not_found", `${server.name} has no map vote. Begin one with /mapvote add.`);
  }

  async #amend(tx: Db, server: GameServer, id: number, changes: Partial<Omit<Vote, "id">>): Promise<Tally> {
    const vote = onlyRow(await tx.update(mapVotes).set(changes).where(eq(mapVotes.id, id)).returning());
    const tally = await this.#tally(tx, server, vote);
    await this.#publish(tx, tally);
    return tally;
  }

  async #tally(tx: Db, server: GameServer, vote: Vote): Promise<Tally> {
    const rows = await tx
      .select({ offer: mapBallots.offer, votes: count() })
      .from(mapBallots)
      .where(eq(mapBallots.voteId, vote.id))
      .groupBy(mapBallots.offer);
    return {
      server,
      vote,
      counts: vote.offers.map((_, index) => rows.find(({ offer }) => offer === index)?.votes ?? 0),
    };
  }

  async #publish(tx: Db, tally: Tally): Promise<void> {
    const { outbox, notices } = this.deps;
    const { id, channelId, state } = tally.vote;
    await outbox.keep(tx, `map-vote:${id}`, channelId ?? undefined, ballotMessage(tally, notices));
    if (state === "closed") await outbox.release(tx, `map-vote:${id}`);
  }
}
