import { and, eq, lte } from "drizzle-orm";
import type { Identity } from "../../core/actor.ts";
import { batchesOf } from "../../core/batches.ts";
import type { Clock } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import { inline } from "../../discord/markdown.ts";
import { COLORS } from "../../discord/message.ts";
import { plural, singleLine, storable, truncate } from "../../formats/text.ts";
import { ENGLISH } from "../../messages/catalogue.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { type Case, inForce, liftCases, type NewCase, standingOn } from "../cases/case.ts";
import type { CaseLog } from "../cases/case-log.ts";
import type { Ledger } from "./ledger.ts";
import { type GameChanges, markOf } from "./plan.ts";

const IN_GAME: Identity = { kind: "system", id: "game", name: "In game" };
/** More than this at once, as when a server is first connected, are posted as one summary. */
const MOST_POSTED = 5;

export function tidy(text: string, fallback: string): string {
  return storable(truncate(singleLine(text), 500)) || fallback;
}

/** Turns what was done in a game into cases for that server alone. */
export class Adoption {
  constructor(
    private readonly deps: {
      readonly db: Db;
      readonly clock: Clock;
      readonly outbox: Outbox;
      readonly caseLog: CaseLog;
    },
  ) {}

  async adopt(ledger: Ledger, { banned, unbanned }: GameChanges): Promise<void> {
    const { server } = ledger;
    const at = this.deps.clock.now();
    const common = {
      at,
      servers: [server.id],
      actor: IN_GAME,
      source: "game",
    } as const satisfies Partial<NewCase>;
    await this.deps.db.transaction(async (tx) => {
      const drafts: NewCase[] = [];
      for (const { playerId, caseId } of unbanned) {
        const which = and(
          eq(cases.playerId, playerId),
          lte(cases.id, caseId),
          inForce("ban", at),
          standingOn([server]),
        );
        const [lifted] = await liftCases(tx, which, [server.id], at);
        if (lifted)
          drafts.push({
            ...common,
            kind: "unban",
            playerId,
            playerName: lifted.playerName,
            reason: "Unbanned in game",
          });
      }
      for (const { player, reason, until } of banned) {
        const told = { playerName: tidy(player.name, player.id), reason: tidy(reason, ENGLISH.noReason) };
        drafts.push({ ...common, ...told, kind: "ban", playerId: player.id, until });
      }
      const opened: Case[] = [];
      for (const batch of batchesOf(drafts, 1000))
        opened.push(...(await tx.insert(cases).values(batch).returning()));

      const marks = new Map(
        unbanned.map(({ playerId }) => [playerId, markOf(playerId, undefined, undefined)]),
      );
      for (const { kind, id, playerId, playerName, reason, until } of opened) {
        const ban = {
          player: { id: playerId, name: playerName },
          reason,
          until: until ?? undefined,
          caseId: id,
        };
        if (kind === "ban") marks.set(playerId, markOf(playerId, ban, ban));
      }
      await ledger.write([...marks.values()], tx);
      await this.#announce(tx, ledger, opened);
    });
  }

  async #announce(tx: Db, { server }: Ledger, opened: readonly Case[]): Promise<void> {
    const { caseLog, outbox } = this.deps;
    if (opened.length <= MOST_POSTED) {
      for (const entry of opened) await caseLog.post(tx, entry, caseLog.cardOf(entry));
      return;
    }
    const bans = opened.filter(({ kind }) => kind === "ban").length;
    const embed = {
      title: `Adopted from ${inline(server.name)}: ${plural(bans, "ban")} and ${plural(opened.length - bans, "unban")}`,
      description: `They were made in game, and hold on that server alone. They are cases ${opened[0]?.id} to ${opened.at(-1)?.id}.`,
      color: COLORS.neutral,
    };
    await outbox.post(tx, server.channels.staffLog, { embeds: [embed] });
  }
}
