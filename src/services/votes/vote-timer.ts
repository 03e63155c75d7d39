import { eq } from "drizzle-orm";
import { type Clock, DAY, later, msUntil } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { commandVotes } from "../../db/schema/votes.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameEvents } from "../players/game-events.ts";
import type { Ballot, BallotBox, VoteRow } from "./ballot-box.ts";

interface VoteTimerDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
  readonly gameEvents: GameEvents;
  readonly ballotBox: BallotBox;
}

/** Undefined once the config no longer has the vote's server or topic. */
export function ballotOf(fleet: Fleet, vote: VoteRow): Ballot | undefined {
  const server = fleet.find(vote.server);
  const topic = server?.config.votes.get(vote.topic);
  return server && topic && { vote, server, topic };
}

/** Reminds players of open votes, counts them again when a player leaves, and ends them on time. */
export class VoteTimer {
  readonly #loop: Loop;
  #anyOpen = false;
  #unsubscribe: (() => void) | undefined;

  constructor(private readonly deps: VoteTimerDeps) {
    this.#loop = new Loop("Counting votes", deps, () => this.#pass());
  }

  async start(): Promise<void> {
    const { ballotBox, gameEvents } = this.deps;
    for (const ballot of await this.#ballots("passing"))
      await ballotBox.end(ballot, "failed", "Garrison stopped before the game answered.");
    this.#unsubscribe = gameEvents.on("leave", () => this.#anyOpen && this.wake());
    this.#loop.start();
  }

  async stop(): Promise<void> {
    this.#unsubscribe?.();
    await this.#loop.stop();
  }

  wake(): void {
    this.#anyOpen = true;
    this.#loop.wake();
  }

  async #pass(): Promise<number> {
    const open = await this.#ballots("open");
    this.#anyOpen = open.length > 0;
    const due = await Promise.all(open.map((ballot) => this.#attend(ballot)));
    return Math.min(DAY, ...due.flat().map((instant) => msUntil(this.deps.clock, instant)));
  }

  /** Returns when it next needs attention. */
  async #attend(ballot: Ballot): Promise<Date[]> {
    const { db, clock, ballotBox } = this.deps;
    const { vote, topic } = ballot;
    const now = clock.now();
    if (vote.endsAt <= now) {
      await ballotBox.end(ballot, "expired");
      return [];
    }
    const standing = await ballotBox.review(ballot);
    if (standing.votes >= standing.needed) return [];
    if (topic.remindEvery === 0) return [vote.endsAt];
    const reminder = later(vote.remindedAt, topic.remindEvery);
    if (reminder > now) return [vote.endsAt, reminder];
    await db.update(commandVotes).set({ remindedAt: now }).where(eq(commandVotes.id, vote.id));
    await ballotBox.remind(ballot, standing);
    return [vote.endsAt, later(now, topic.remindEvery)];
  }

  async #ballots(state: VoteRow["state"]): Promise<Ballot[]> {
    const { db, fleet } = this.deps;
    const votes = await db.select().from(commandVotes).where(eq(commandVotes.state, state));
    return votes.flatMap((vote) => ballotOf(fleet, vote) ?? []);
  }
}
