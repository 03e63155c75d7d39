import { and, eq } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { boards } from "../../db/schema/boards.ts";
import { lostChannels } from "../../db/schema/outbox.ts";
import { signal } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { suggest, truncate } from "../../formats/text.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import { BOARDS_SIGNAL, type Board, checkBoard, keyOf, type Looks, withLooks, withServers } from "./board.ts";

interface BoardsDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly outbox: Outbox;
}

interface NewBoard extends Looks {
  readonly kind: Board["kind"];
  readonly channel: string;
  readonly server?: string | undefined;
}

interface BoardEdit extends Looks {
  readonly add?: string | undefined;
  readonly note?: string | null | undefined;
  readonly remove?: string | undefined;
}

export interface ListedBoard {
  readonly board: Board;
  /** Why its channel cannot be written to. */
  readonly pausedBy: string | null;
}

const MANAGE = "board.manage";

/** What staff do with boards. A board needs the permission on every server that it shows. */
export class Boards {
  constructor(private readonly deps: BoardsDeps) {}

  async create(actor: Actor, { kind, server, ...looks }: NewBoard): Promise<Board> {
    const picked = await this.deps.access.pickMany(actor, MANAGE, server ?? ALL_SERVERS);
    const blank = {
      ...{ id: 0, revision: 1, kind, channelId: looks.channel, servers: picked.map(({ id }) => ({ id })) },
      ...{
        title: null,
        description: null,
        thumbnail: null,
        color: null,
        chart: null,
        stat: null,
        period: null,
      },
    };
    const board = withLooks(blank, looks);
    checkBoard(board);
    const { id: _, ...row } = board;
    return this.#change(actor, board, `create ${kind} in ${looks.channel}`, async (tx) => {
      const [created = board] = await tx.insert(boards).values(row).returning();
      return created;
    });
  }

  async edit(actor: Actor, id: number, edit: BoardEdit): Promise<Board> {
    const { access, outbox } = this.deps;
    const changes = Object.entries(edit).filter(([, value]) => value !== undefined);
    if (changes.length === 0) throw new Refusal("invalid_input", "Say what to change, such as title or add.");
    const before = await this.find(actor, id);
    const kept = edit.remove === undefined ? before.servers : this.#without(before, edit.remove);
    const added = edit.add === undefined ? [] : await access.pickMany(actor, MANAGE, edit.add);
    const noted = added.length === 0 && kept.length === 1 ? kept : added;
    if (edit.note !== undefined && noted.length === 0)
      throw new Refusal("invalid_input", "Say with add which server the note is for.");
    const after = {
      ...withLooks(before, edit),
      servers: withServers(
        kept,
        noted.map((each) => each.id),
        edit.note,
      ),
    };
    checkBoard(after);
    const detail = `edit ${id}, ${changes.map(([name, value]) => `${name}: ${value}`).join(", ")}`;
    return this.#change(actor, after, detail, async (tx) => {
      await store(tx, after);
      if (after.channelId !== before.channelId) await outbox.withdraw(tx, keyOf(before));
      return after;
    });
  }

  /** Posts it afresh at the end of its channel, and removes the old message. */
  async resend(actor: Actor, id: number): Promise<Board> {
    const board = await this.find(actor, id);
    return this.#change(actor, board, `resend ${id}`, async (tx) => {
      await store(tx, board);
      await this.deps.outbox.withdraw(tx, keyOf(board));
      return board;
    });
  }

  async delete(actor: Actor, id: number): Promise<void> {
    const board = await this.find(actor, id);
    await this.#change(actor, board, `delete ${id}`, async (tx) => {
      await tx.delete(boards).where(eq(boards.id, id));
      await this.deps.outbox.withdraw(tx, keyOf(board));
    });
  }

  async find(actor: Actor, id: number): Promise<Board> {
    const { db, access } = this.deps;
    const [board] = await db.select().from(boards).where(eq(boards.id, id));
    if (!board) throw new Refusal("not_found", `There is no board ${id}. See /board list.`);
    const servers = this.#serversOf(board);
    if (servers.length === 0) await access.requireEverywhere(actor, MANAGE);
    for (const server of servers) await access.require(actor, MANAGE, server);
    return board;
  }

  async list(actor: Actor): Promise<ListedBoard[]> {
    const { db, access } = this.deps;
    const scope = await access.scopeOf(actor, MANAGE);
    const all = await db
      .select({ board: boards, pausedBy: lostChannels.reason })
      .from(boards)
      .leftJoin(lostChannels, eq(lostChannels.channelId, boards.channelId))
      .orderBy(boards.id);
    return all.filter(({ board }) => {
      const servers = this.#serversOf(board);
      return !scope || (servers.length > 0 && servers.every((server) => scope.includes(server)));
    });
  }

  #serversOf({ servers }: Board): GameServer[] {
    return servers.flatMap(({ id }) => this.deps.fleet.find(id) ?? []);
  }

  /** A server that has left the config can still be taken off by its id. */
  #without({ id, servers }: Board, typed: string): Board["servers"] {
    const ids = servers.map((each) => each.id);
    const gone = ids.includes(typed) ? typed : this.deps.fleet.get(typed).id;
    if (ids.includes(gone)) return servers.filter((each) => each.id !== gone);
    throw new Refusal(
      "not_found",
      `Board ${id} does not show "${truncate(typed, 60)}". ${suggest(typed, ids)}`,
    );
  }

  #change<Result>(
    actor: Actor,
    board: Board,
    detail: string,
    act: (tx: Db) => Promise<Result>,
  ): Promise<Result> {
    const { access, db, outbox } = this.deps;
    const [server, ...others] = this.#serversOf(board);
    return access.perform(
      actor,
      { permission: MANAGE, server: others.length === 0 ? server : undefined, detail },
      () =>
        db.transaction(async (tx) => {
          const result = await act(tx);
          // Whoever touches a board may just have mended its channel.
          await outbox.retry(tx, board.channelId);
          await signal(tx, BOARDS_SIGNAL);
          return result;
        }),
    );
  }
}

async function store(tx: Db, { id, revision, ...columns }: Board): Promise<void> {
  const stored = await tx
    .update(boards)
    .set({ ...columns, revision: revision + 1 })
    .where(and(eq(boards.id, id), eq(boards.revision, revision)))
    .returning();
  if (stored.length === 0) throw new Refusal("conflict", `Someone has just changed board ${id}. Try again.`);
}
