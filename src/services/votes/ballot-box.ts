import { and, eq, inArray, notInArray } from "drizzle-orm";
import type { VoteTopic } from "../../config/world/votes.ts";
import type { Clock } from "../../core/clock.ts";
import { isRefusal, type Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { links } from "../../db/schema/links.ts";
import { barredVoters, commandVoters, commandVotes } from "../../db/schema/votes.ts";
import { inline, stamp } from "../../discord/markdown.ts";
import { button, row } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { Roster } from "../players/roster.ts";
import type { GameChat } from "../world/game-chat.ts";
import { type Tally, tally } from "./tally.ts";

export type VoteRow = typeof commandVotes.$inferSelect;

export interface Ballot {
  readonly vote: VoteRow;
  readonly server: GameServer;
  readonly topic: VoteTopic;
}

interface BallotBoxDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly staffLog: StaffLog;
  readonly roster: Roster;
  readonly gameChat: GameChat;
}

export const VOTE_BUTTON = "vote.cast";

export const ENDINGS = {
  passed: "votePassed",
  failed: "voteFailed",
  expired: "voteExpired",
  cancelled: "voteCancelled",
} as const;

/** Counts a vote, shows how it stands, and ends it. Whoever moves it out of `open` is the only one to act on it. */
export class BallotBox {
  constructor(private readonly deps: BallotBoxDeps) {}

  async count(db: Db, { vote, server, topic }: Ballot): Promise<Tally> {
    const online = this.deps.roster.on(server).map(({ id }) => id);
    const barred = db
      .select({ id: barredVoters.playerId })
      .from(barredVoters)
      .where(eq(barredVoters.server, server.id));
    const eligible = await db
      .select()
      .from(links)
      .where(and(inArray(links.playerId, online), notInArray(links.playerId, barred)));
    const voters = await db.select().from(commandVoters).where(eq(commandVoters.voteId, vote.id));
    return tally(
      topic,
      new Set(eligible.map(({ playerId }) => playerId)),
      voters.map(({ playerId }) => playerId),
    );
  }

  /** Counts afresh, and runs the command if the vote has passed. `ending` is set if this call ended it. */
  async review(ballot: Ballot): Promise<Tally & { readonly ending?: "passed" | "failed" }> {
    const standing = await this.deps.db.transaction(async (tx) => {
      const [vote] = await tx
        .select()
        .from(commandVotes)
        .where(eq(commandVotes.id, ballot.vote.id))
        .for("update");
      const counted = await this.count(tx, ballot);
      if (vote?.state === "open" && counted.votes < counted.needed) await this.#showOpen(tx, ballot, counted);
      return counted;
    });
    if (standing.votes < standing.needed || !(await this.claim(ballot))) return standing;
    return { ...standing, ending: (await this.carryOut(ballot)) ? "failed" : "passed" };
  }

  /** False if the vote was no longer open. */
  claim({ vote }: Ballot): Promise<boolean> {
    return this.#move(this.deps.db, vote, "open", "passing");
  }

  /** Sends the command of a vote that has been claimed, once. Returns what went wrong, if anything did. */
  async carryOut(ballot: Ballot): Promise<Refusal | undefined> {
    try {
      await ballot.server.game.run(ballot.topic.command);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      await this.end(ballot, "failed", error.message);
      return error;
    }
    await this.end(ballot, "passed");
    return undefined;
  }

  /** False if someone else had ended it. Staff are told of a `cause`. */
  async end({ vote, server, topic }: Ballot, state: keyof typeof ENDINGS, cause?: string): Promise<boolean> {
    const { db, outbox, messages, staffLog, gameChat } = this.deps;
    const values = { question: topic.question };
    const ended = await db.transaction(async (tx) => {
      if (!(await this.#move(tx, vote, state === "passed" || state === "failed" ? "passing" : "open", state)))
        return false;
      const content = messages.render(ENDINGS[state], values, {
        language: server.language,
        makeSafe: inline,
      });
      await outbox.keep(tx, `vote:${vote.id}`, server.channels.announcements, { content, components: [] });
      await outbox.release(tx, `vote:${vote.id}`);
      const title = `The vote "${vote.topic}" passed, and its command may not have run`;
      if (cause) await staffLog.alert(tx, { server, title, text: `${cause} It will not be sent again.` });
      return true;
    });
    if (ended) await gameChat.say(server, ENDINGS[state], values);
    return ended;
  }

  remind({ vote, server, topic }: Ballot, { votes, needed }: Tally): Promise<void> {
    return this.deps.gameChat.say(server, "voteStanding", {
      question: topic.question,
      votes,
      needed,
      topic: vote.topic,
    });
  }

  #showOpen(tx: Db, { vote, server, topic }: Ballot, standing: Tally): Promise<void> {
    const { outbox, messages } = this.deps;
    const audience = { language: server.language };
    const values = {
      ...standing,
      question: inline(topic.question),
      server: inline(server.name),
      ends: stamp(vote.endsAt, "R"),
    };
    return outbox.keep(tx, `vote:${vote.id}`, server.channels.announcements, {
      content: messages.render("voteCard", values, audience),
      components: [
        row(button(VOTE_BUTTON, String(vote.id), messages.render("voteButton", {}, audience), "primary")),
      ],
    });
  }

  async #move(db: Db, { id }: VoteRow, from: VoteRow["state"], state: VoteRow["state"]): Promise<boolean> {
    const still = and(eq(commandVotes.id, id), eq(commandVotes.state, from));
    return (
      (await db.update(commandVotes).set({ state, endsAt: this.deps.clock.now() }).where(still).returning())
        .length > 0
    );
  }
}
