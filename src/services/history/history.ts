import { and, desc, eq, gt, inArray } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { type Clock, DAY, later } from "../../core/clock.ts";
import { locatePage, type Page } from "../../core/page.ts";
import type { Permission } from "../../core/permissions.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { operations as table } from "../../db/schema/operations.ts";
import type { Message } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operation } from "../../orchestrator/operation.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import { headline, progressMessage } from "../../orchestrator/progress.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import type { Begun } from "../servers/power-switch.ts";
import { cancelCountdown, wipeIn } from "./kinds.ts";

interface HistoryDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly access: Access;
  readonly outbox: Outbox;
  readonly operations: Operations;
  readonly webhook: string | undefined;
}

export type Entry = Operation & { readonly headline: string };

const PAGE_SIZE = 10;

/** What it takes to begin each kind that can be tried again. */
const TO_BEGIN: Readonly<Record<string, Permission>> = {
  restart: "restart.start",
  start: "server.start",
  recovery: "server.start",
  stop: "server.stop",
  update: "update.start",
  wipe: "wipe.start",
  undo: "wipe.undo",
  backup: "backup.create",
  restore: "backup.restore",
};

/** The record of operations, as staff read it. */
export class History {
  constructor(private readonly deps: HistoryDeps) {
    const { operations, outbox, webhook } = deps;
    if (webhook)
      operations.witnessedBy(async (tx, operation) =>
        outbox.post(tx, webhook, await this.#message(operation, tx)),
      );
  }

  async list(actor: Actor, typed: string | undefined, wanted: number): Promise<Page<Entry>> {
    const { access, db } = this.deps;
    const servers = await access.pickMany(actor, "operations.view", typed ?? ALL_SERVERS);
    const where = inArray(
      table.server,
      servers.map(({ id }) => id),
    );
    const { offset, ...place } = locatePage(await db.$count(table, where), wanted, PAGE_SIZE);
    const rows = await db
      .select()
      .from(table)
      .where(where)
      .orderBy(desc(table.id))
      .limit(PAGE_SIZE)
      .offset(offset);
    return { ...place, items: rows.map((row) => ({ ...row, headline: this.#headline(row) })) };
  }

  /** With no id, the latest. */
  async show(actor: Actor, id: number | undefined): Promise<Message> {
    const latest = id ?? (await this.list(actor, undefined, 1)).items[0]?.id;
    if (latest === undefined) throw new Refusal("not_found", "No operation has run yet.");
    return this.#message((await this.#find(actor, "operations.view", latest)).operation);
  }

  async cancel(actor: Actor, id: number): Promise<string> {
    const { access, operations } = this.deps;
    const { operation, server } = await this.#find(actor, "operations.cancel", id);
    await access.perform(actor, { permission: "operations.cancel", server, detail: `operation ${id}` }, () =>
      cancelCountdown(this.deps, operation, actor),
    );
    return headline(operations.titleOf(operation.kind), server.name, "cancelled");
  }

  /** What an operation was to do holds only while nothing else has happened to its server. */
  async planRetry(
    actor: Actor,
    id: number,
  ): Promise<Begun & { readonly headline: string; readonly permission: Permission }> {
    const { access, db, clock, operations } = this.deps;
    const { operation, server } = await this.#find(actor, "operations.view", id);
    const permission = TO_BEGIN[operation.kind];
    if (!permission) throw new Refusal("unsupported", "That kind of operation cannot be tried again.");
    await access.require(actor, permission, server);
    if ((operation.input as { readonly override?: boolean }).override)
      await access.require(actor, "update.override", server);
    await operations.requireIdle(server);
    if (operation.status !== "failed" && operation.status !== "missed")
      throw new Refusal("conflict", "Only an operation that failed or was missed can be tried again.");
    if (operation.kind === "wipe" && server.config.wipes.approval)
      throw new Refusal("forbidden", "A wipe of this server needs approval. Ask for it with /wipe now.");
    const changes = inArray(table.kind, ["update", "wipe", "undo", "restore"]);
    const overtaken = await db.$count(table, and(eq(table.server, server.id), gt(table.id, id), changes));
    if (overtaken > 0 || later(operation.startedAt, DAY) < clock.now())
      throw new Refusal(
        "expired",
        "That was over a day ago, or the server has had an update, wipe or restore since. Begin a new one.",
      );
    const wipes = wipeIn(operation) ? " It wipes the server." : "";
    return { operation, server, permission, headline: `${this.#headline(operation)}.${wipes}` };
  }

  async retry(actor: Actor, id: number): Promise<Begun> {
    const { access, operations, clock, db } = this.deps;
    const { operation, server, permission } = await this.planRetry(actor, id);
    const workflow = operations.workflowOf(operation.kind);
    if (!workflow) throw new Refusal("unsupported", "That kind of operation cannot be tried again.");
    const warningMs = server.config.restart.countdown;
    const dueAt = workflow.cancelAction ? later(clock.now(), warningMs) : undefined;
    const order = {
      server,
      dueAt,
      initiator: actor,
      reason: operation.reason ?? undefined,
      input: { ...(operation.input as object), warningMs },
    };
    return access.perform(actor, { permission, server, detail: `operation ${id} again` }, async () => ({
      server,
      operation: await db.transaction((tx) => operations.begin(tx, workflow, order)),
    }));
  }

  async #find(
    actor: Actor,
    permission: Permission,
    id: number,
  ): Promise<{ operation: Operation; server: GameServer }> {
    const operation = await this.deps.operations.get(id);
    if (!operation) throw new Refusal("not_found", `There is no operation ${id}. See /operations list.`);
    return { operation, server: await this.deps.access.pick(actor, permission, operation.server) };
  }

  #headline({ kind, server, status }: Operation): string {
    return headline(this.deps.operations.titleOf(kind), this.deps.fleet.find(server)?.name ?? server, status);
  }

  async #message(operation: Operation, tx = this.deps.db): Promise<Message> {
    const { operations, fleet } = this.deps;
    const title = operations.titleOf(operation.kind);
    return progressMessage(
      operation,
      await operations.stepsOf(operation.id, tx),
      { title },
      fleet.find(operation.server)?.name ?? operation.server,
    );
  }
}
