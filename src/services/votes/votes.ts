import { and, desc, eq } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { type Clock, later, msUntil } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { barredVoters, commandVoters, commandVotes } from "../../db/schema/votes.ts";
import { takeTurn } from "../../db/turns.ts";
import { inline } from "../../discord/markdown.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatDuration } from "../../formats/duration.ts";
import { listSome, suggest } from "../../formats/text.ts";
import type { Named } from "../../games/rust/events.ts";
import { phrase } from "../../messages/words.ts";
import type { Access } from "../access/access.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { Roster } from "../players/roster.ts";
import type { Callers } from "../world/callers.ts";
import { type Ballot, type BallotBox, ENDINGS, type VoteRow } from "./ballot-box.ts";
import type { Tally } from "./tally.ts";
import { ballotOf, type VoteTimer } from "./vote-timer.ts";

interface VotesDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly access: Access;
  readonly callers: Callers;
  readonly players: PlayerDirectory;
  readonly roster: Roster;
  readonly ballotBox: BallotBox;
  readonly timer: VoteTimer;
}

interface Subject {
  readonly topic?: string | undefined;
  readonly server?: string | undefined;
}

type Matter = Omit<Ballot, "vote"> & { readonly name: string };

export interface VotesOverview {
  readonly server: GameServer;
  readonly topics: readonly (Matter & { readonly open: (Tally & Pick<VoteRow, "endsAt">) | undefined })[];
  readonly barred: readonly Named[];
}

const MANAGE = "votes.manage";

function matterOf(server: GameServer, typed: string | undefined): Matter {
  const names = [...server.config.votes.keys()];
  const name = typed?.toLowerCase() ?? (names.length === 1 ? names[0] : undefined) ?? "";
  const topic = server.config.votes.get(name);
  if (topic) return { server, topic, name };
  if (names.length === 0) throw new Refusal("not_found", phrase("voteNoTopics", { server: server.name }));
  if (typed === undefined)
    throw new Refusal("invalid_input", (words) =>
      words("voteWhichTopic", { topics: listSome(names, 8, words) }),
    );
  throw new Refusal("not_found", (words) =>
    words("voteUnknownTopic", { name: typed, hint: suggest(typed, names, words) }),
  );
}

/** Votes on console commands that the owner has defined. */
export class Votes {
  constructor(private readonly deps: VotesDeps) {}

  /** The first vote opens it. Returns the answer to the voter. */
  async cast(actor: Actor, subject: Subject): Promise<string> {
    const { callers } = this.deps;
    const steamId = await callers.steamIdOf(actor);
    const server = await callers.serverOf(
      actor,
      subject.server,
      ({ config }) => config.votes.size > 0,
      steamId,
    );
    return this.#cast(actor, steamId, matterOf(server, subject.topic));
  }

  /** A button of a vote that is over opens no new one. */
  async castOn(actor: Actor, id: number): Promise<string> {
    const { db, fleet, clock, callers } = this.deps;
    const [vote] = await db.select().from(commandVotes).where(eq(commandVotes.id, id));
    const ballot = vote?.state === "open" && vote.endsAt > clock.now() && ballotOf(fleet, vote);
    if (!ballot) throw new Refusal("expired", phrase("voteOver"));
    return this.#cast(actor, await callers.steamIdOf(actor), { ...ballot, name: ballot.vote.topic });
  }

  topicsFor(actor: Actor): Matter[] {
    const servers = this.deps.access.serversFor(actor, "public");
    return servers.flatMap((server) =>
      Array.from(server.config.votes, ([name, topic]) => ({ server, name, topic })),
    );
  }

  async overview(actor: Actor, typed: string | undefined): Promise<VotesOverview> {
    const { db, access, players, ballotBox } = this.deps;
    const server = await access.pick(actor, MANAGE, typed);
    const topics = Array.from(server.config.votes, async ([name, topic]) => {
      const matter = { server, name, topic };
      const vote = await this.#latest(db, matter);
      const open =
        vote?.state === "open"
          ? { ...(await ballotBox.count(db, { ...matter, vote })), endsAt: vote.endsAt }
          : undefined;
      return { ...matter, open };
    });
    const barred = await db.select().from(barredVoters).where(eq(barredVoters.server, server.id));
    return {
      server,
      topics: await Promise.all(topics),
      barred: await Promise.all(barred.map(({ playerId }) => players.byId(playerId))),
    };
  }

  async matterFor(actor: Actor, { server, topic }: Subject): Promise<Matter> {
    return matterOf(await this.deps.access.pick(actor, MANAGE, server), topic);
  }

  /** Runs the command whatever the count, and whether or not a vote is open. */
  async pass(actor: Actor, subject: Subject): Promise<Matter> {
    const { db, access, ballotBox } = this.deps;
    const matter = await this.matterFor(actor, subject);
    return access.perform(
      actor,
      { permission: MANAGE, server: matter.server, detail: `pass ${matter.name}` },
      async () => {
        const ballot = await db.transaction((tx) => this.#open(tx, matter, 0));
        if (!(await ballotBox.claim(ballot))) throw new Refusal("conflict", "That vote has just ended.");
        const fault = await ballotBox.carryOut(ballot);
        if (fault) throw fault;
        return matter;
      },
    );
  }

  async cancel(actor: Actor, subject: Subject): Promise<Matter> {
    const { db, access, ballotBox } = this.deps;
    const matter = await this.matterFor(actor, subject);
    return access.perform(
      actor,
      { permission: MANAGE, server: matter.server, detail: `cancel ${matter.name}` },
      async () => {
        const vote = await this.#latest(db, matter);
        if (vote && (await ballotBox.end({ ...matter, vote }, "cancelled"))) return matter;
        throw new Refusal("not_found", `No vote on ${matter.name} is open.`);
      },
    );
  }

  async setBarred(
    actor: Actor,
    request: { readonly player: string; readonly server?: string | undefined },
    barred: boolean,
  ): Promise<Named> {
    const { db, access, players, timer } = this.deps;
    const server = await access.pick(actor, MANAGE, request.server);
    const player = await players.resolve(request.player);
    return access.perform(
      actor,
      { permission: MANAGE, server, detail: `${barred ? "bar" : "unbar"} ${player.id}` },
      async () => {
        const changed = await (barred
          ? db
              .insert(barredVoters)
              .values({ server: server.id, playerId: player.id })
              .onConflictDoNothing()
              .returning()
          : db.delete(barredVoters).where(barOf(server, player.id)).returning());
        if (changed.length === 0)
          throw new Refusal("conflict", `That player is ${barred ? "barred already" : "not barred"}.`);
        timer.wake();
        return player;
      },
    );
  }

  async #cast(actor: Actor, steamId: string, matter: Matter): Promise<string> {
    const { db, roster, callers, ballotBox, timer } = this.deps;
    const { server, topic } = matter;
    // A player who was kicked or timed out leaves no line, and must not be counted.
    await roster.reconcile(server);
    if (!roster.since(server, steamId))
      throw new Refusal("conflict", phrase("voteAbsent", { server: server.name }));
    if (await db.$count(barredVoters, barOf(server, steamId)))
      throw new Refusal("forbidden", phrase("voteBarred", { server: server.name }));
    const ballot = await db.transaction(async (tx) => {
      const open = await this.#open(tx, matter, topic.cooldown);
      const fresh = await tx
        .insert(commandVoters)
        .values({ voteId: open.vote.id, playerId: steamId })
        .onConflictDoNothing()
        .returning();
      if (fresh.length === 0) throw new Refusal("duplicate", phrase("voteRepeated"));
      return open;
    });
    const { ending, ...standing } = await ballotBox.review(ballot);
    if (ballot.opened && standing.votes < standing.needed) await ballotBox.remind(ballot, standing);
    timer.wake();
    const words = await callers.wordsFor(actor);
    return ending
      ? words(ENDINGS[ending], { question: inline(topic.question) })
      : words("voteCounted", standing);
  }

  async #open(tx: Db, matter: Matter, cooldown: number): Promise<Ballot & { readonly opened: boolean }> {
    const { clock } = this.deps;
    await takeTurn(tx, `votes ${matter.server.id} ${matter.name}`);
    const last = await this.#latest(tx, matter);
    if (last?.state === "open") return { ...matter, vote: last, opened: false };
    const wait = last && cooldown > 0 ? msUntil(clock, later(last.endsAt, cooldown)) : 0;
    if (wait > 0)
      throw new Refusal("busy", (words) => words("voteTooSoon", { time: formatDuration(wait, 2, words) }));
    const now = clock.now();
    const row = {
      server: matter.server.id,
      topic: matter.name,
      remindedAt: now,
      endsAt: later(now, matter.topic.open),
    };
    return {
      ...matter,
      opened: true,
      vote: onlyRow(
        await tx
          .insert(commandVotes)
          .values({ ...row, state: "open" })
          .returning(),
      ),
    };
  }

  async #latest(db: Db, { server, name }: Matter): Promise<VoteRow | undefined> {
    const onIt = and(eq(commandVotes.server, server.id), eq(commandVotes.topic, name));
    return (await db.select().from(commandVotes).where(onIt).orderBy(desc(commandVotes.id)).limit(1))[0];
  }
}

function barOf({ id }: GameServer, playerId: string): ReturnType<typeof and> {
  return and(eq(barredVoters.server, id), eq(barredVoters.playerId, playerId));
}
