import { and, eq } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { type Clock, MINUTE } from "../../core/clock.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { endAfter, type Term } from "../../formats/term.ts";
import type { Roster } from "../players/roster.ts";
import type { Enforcer, ServerOutcome } from "../sanctions/enforcer.ts";
import { adminRefusalText, type GameAdmins } from "../sanctions/game-admins.ts";
import type { Aim, Authority, Target } from "./authority.ts";
import {
  type Case,
  covers,
  endOf,
  inForce,
  liftCases,
  lockPlayer,
  type SanctionKind,
  standingOn,
} from "./case.ts";
import { type CaseLog, fetchEvidence, type Upload } from "./case-log.ts";
import type { Presets } from "./presets.ts";

export interface CaseRequest extends Aim {
  readonly reason?: string | undefined;
  readonly duration?: Term | undefined;
  readonly evidence?: Upload | undefined;
}

export interface Handled {
  readonly entry: Case;
  readonly outcomes: readonly ServerOutcome[];
}

interface SanctionsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly authority: Authority;
  readonly presets: Presets;
  readonly caseLog: CaseLog;
  readonly enforcer: Enforcer;
  readonly gameAdmins: GameAdmins;
  readonly roster: Roster;
}

const STATES = { ban: "banned", mute: "muted" } as const;
/** A second ban that would end no more than this after the first adds nothing. */
const SAME_OFFENCE = MINUTE;

/** Bans and mutes. The case is committed first, so a crash after that leaves only work that will be caught up. */
export class Sanctions {
  constructor(private readonly deps: SanctionsDeps) {}

  async impose(actor: Actor, kind: SanctionKind, request: CaseRequest): Promise<Handled> {
    const { db, authority, presets, caseLog, enforcer } = this.deps;
    const target = await authority.target(actor, kind, request);
    const { player, servers } = target;
    if (kind === "ban") await Promise.all(servers.map((server) => this.#requireNoAdmin(server, player.id)));
    const evidence = await fetchEvidence(request.evidence);
    const reason = presets.read(request.reason);
    const entry = await db.transaction(async (tx) => {
      await lockPlayer(tx, player.id);
      const term = request.duration ?? (await presets.termFor(tx, kind, player.id, reason.preset));
      authority.requireTerm(actor, kind, servers, term);
      await this.#requireNew(tx, kind, target, term, request.duration === undefined ? reason.preset : null);
      return caseLog.open(tx, actor, { kind, target, term, evidence, ...reason });
    });
    const outcomes = await enforcer.apply(servers, kind, player.id);
    if (kind === "ban") await this.#seeOut(entry, outcomes);
    return { entry, outcomes };
  }

  async lift(actor: Actor, kind: SanctionKind, request: CaseRequest): Promise<Handled> {
    const { db, clock, authority, presets, caseLog, enforcer } = this.deps;
    const target = await authority.target(actor, `un${kind}`, request);
    const { player, servers, serverIds } = target;
    const evidence = await fetchEvidence(request.evidence);
    // A ban that was made in game a moment ago has no case yet.
    if (kind === "ban") await enforcer.apply(servers, kind, player.id);
    const entry = await db.transaction(async (tx) => {
      await lockPlayer(tx, player.id);
      const now = clock.now();
      const theirs = and(eq(cases.playerId, player.id), inForce(kind, now));
      const lifted = await (serverIds
        ? liftCases(tx, and(theirs, standingOn(servers)), serverIds, now)
        : tx.update(cases).set({ liftedAt: now }).where(theirs).returning());
      if (lifted.length === 0) {
        const where = servers.length === 1 ? servers[0]?.name : "any of your servers";
        throw new Refusal("not_found", `${player.name} is not ${STATES[kind]} on ${where}.`);
      }
      return caseLog.open(tx, actor, {
        kind: `un${kind}`,
        target,
        evidence,
        ...presets.read(request.reason),
      });
    });
    return { entry, outcomes: await enforcer.apply(servers, kind, player.id) };
  }

  async #requireNoAdmin(server: GameServer, playerId: string): Promise<void> {
    const isAdmin = await this.deps.gameAdmins.on(server);
    if (isAdmin(playerId)) throw new Refusal("conflict", adminRefusalText(server));
  }

  /** Two moderators who answer the same offence must leave one case, and not count it as a repeat. */
  async #requireNew(
    tx: Db,
    kind: SanctionKind,
    { player, servers }: Target,
    term: Term,
    preset: string | null,
  ): Promise<void> {
    const now = this.deps.clock.now();
    const standing = await tx
      .select()
      .from(cases)
      .where(and(eq(cases.playerId, player.id), inForce(kind, now)));
    const end = endOf({ until: endAfter(now, term) });
    const enough = standing.filter(
      (entry) => endOf(entry) >= end - SAME_OFFENCE || (preset && entry.preset === preset),
    );
    if (!servers.every(({ id }) => enough.some((entry) => covers(entry, id)))) return;
    throw new Refusal(
      "conflict",
      `${player.name} is ${STATES[kind]} already, by case ${enough.at(-1)?.id}. Change it with /cases amend, or give a longer duration.`,
    );
  }

  /** Rust's own ban disconnects the player. Other games may not, and a ban that is only served counts at a join. */
  async #seeOut({ playerId, reason }: Case, outcomes: readonly ServerOutcome[]): Promise<void> {
    const { roster } = this.deps;
    const playing = roster.serversOf(playerId);
    for (const { server, state } of outcomes.filter((outcome) => playing.includes(outcome.server))) {
      if (state === "pending") continue;
      if (state !== "confirmed") {
        await server.game.kick(playerId, reason).catch((error: unknown) => {
          if (!isRefusal(error)) throw error;
        });
      }
      await roster.reconcile(server);
    }
  }
}
