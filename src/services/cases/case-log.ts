import { type Actor, identityOf } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { type Db, onlyRow } from "../../db/database.ts";
import { caseEvidence, cases } from "../../db/schema/cases.ts";
import type { Embed } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import { endAfter, type Term } from "../../formats/term.ts";
import { singleLine, storable, truncate } from "../../formats/text.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { Audit } from "../audit/audit.ts";
import type { Target } from "./authority.ts";
import type { Case, CaseKind } from "./case.ts";
import { caseCard } from "./case-card.ts";
import type { Reason } from "./presets.ts";

/** A file that has not been fetched yet. */
export interface Upload {
  readonly name: string;
  read(): Promise<Buffer>;
}

export interface Evidence {
  readonly name: string;
  readonly data: Buffer;
}

export interface Draft extends Reason {
  readonly kind: CaseKind;
  readonly target: Pick<Target, "player" | "serverIds">;
  readonly term?: Term;
  readonly evidence?: Evidence | undefined;
}

interface CaseLogDeps {
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly audit: Audit;
  readonly outbox: Outbox;
}

/** Discord's links to attachments expire, so the bytes are kept. */
export async function fetchEvidence(upload: Upload | undefined): Promise<Evidence | undefined> {
  return (
    upload && {
      name: storable(truncate(singleLine(upload.name), 100)) || "evidence",
      data: await upload.read(),
    }
  );
}

/** Writes a case with its audit row and its post in the staff log, all in the caller's transaction. */
export class CaseLog {
  constructor(private readonly deps: CaseLogDeps) {}

  cardOf(entry: Case, evidence?: readonly string[]): Embed {
    return caseCard(entry, (id) => this.deps.fleet.nameOf(id), evidence);
  }

  async open(
    tx: Db,
    actor: Actor,
    { kind, target, reason, preset, term = "permanent", evidence }: Draft,
  ): Promise<Case> {
    const { player, serverIds: servers } = target;
    const at = this.deps.clock.now();
    const row = { at, kind, reason, preset, servers, playerId: player.id, playerName: player.name };
    const entry = onlyRow(
      await tx
        .insert(cases)
        .values({ ...row, until: endAfter(at, term), actor: identityOf(actor), source: "staff" })
        .returning(),
    );
    if (evidence) await tx.insert(caseEvidence).values({ ...evidence, caseId: entry.id });
    await this.audit(tx, actor, `moderation.${kind}`, entry, `${player.id}: ${reason}`);
    await this.post(tx, entry, this.cardOf(entry, evidence && [evidence.name]));
    return entry;
  }

  async audit(tx: Db, actor: Actor, action: string, { id, servers }: Case, detail: string): Promise<void> {
    const server = servers?.length === 1 ? servers[0] : undefined;
    await this.deps.audit.record(tx, { actor, action, server, detail: `case ${id}, ${detail}` });
  }

  /** Once to each staff log that one of the case's servers has. */
  async post(tx: Db, { servers }: Pick<Case, "servers">, embed: Embed): Promise<void> {
    const { fleet, outbox } = this.deps;
    const concerned = fleet.all.filter(({ id }) => servers?.includes(id) ?? true);
    const channels = new Set(concerned.flatMap(({ channels }) => channels.staffLog ?? []));
    await outbox.postAll(
      tx,
      Array.from(channels, (channelId) => ({ channelId, message: { embeds: [embed] } })),
    );
  }
}
