import { sql } from "drizzle-orm";
import { type Clock, HOUR } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import type { chatLines } from "../../db/schema/players.ts";
import { storable, truncate } from "../../formats/text.ts";
import type { Player } from "../../games/game.ts";
import { foldName } from "./names.ts";

/** A player on a server, from one moment to another. */
export interface Stay {
  readonly server: string;
  readonly player: Player;
  readonly startedAt: Date;
  readonly endedAt: Date;
}

export interface SaidLine extends Omit<typeof chatLines.$inferSelect, "id"> {
  /** It comes from a game's history, and so may be one that has been erased. */
  readonly late: boolean;
}

const BATCH = 5000;
/** While the database is away, events beyond this are dropped, so that memory lasts. */
const MOST_WAITING = 500_000;
/** Longer than any game allows, and short enough for an index. */
const LONGEST_NAME = 200;
const GATHER_MS = 50;
const BRIEFLY_MS = 300;

async function writeStays(db: Db, stays: readonly Stay[]): Promise<void> {
  const rows = stays.map(({ server, player, startedAt, endedAt }, turn) => {
    const name = storable(truncate(player.name, LONGEST_NAME));
    const { id, address } = player;
    return {
      turn,
      server,
      id: storable(id),
      name,
      folded: foldName(name),
      address,
      started: startedAt,
      ended: endedAt,
    };
  });
  await db.execute(sql`
    with stays as (
      select * from json_to_recordset(${JSON.stringify(rows)}::text::json)
        as stay(turn int, server text, id text, name text, folded text, address text, started timestamptz, ended timestamptz)
    ), known as (
      insert into players (id, name, first_seen_at, last_seen_at)
      select id, (array_agg(name order by ended desc, turn desc))[1], min(started), max(ended) from stays group by id
      on conflict (id) do update
        set name = excluded.name, last_seen_at = greatest(players.last_seen_at, excluded.last_seen_at)
    ), names as (
      insert into player_names (player_id, name, folded, last_seen_at)
      select id, name, folded, max(ended) from stays group by id, name, folded
      on conflict (player_id, name) do update set last_seen_at = excluded.last_seen_at
    ), addresses as (
      insert into player_addresses (player_id, address, last_seen_at)
      select id, address, max(ended) from stays where address <> '' group by id, address
      on conflict (player_id, address) do update set last_seen_at = excluded.last_seen_at
    )
    insert into player_sessions (player_id, server, started_at, ended_at)
    select id, server, started, max(ended) from stays group by id, server, started
    on conflict (player_id, server, started_at) do update
      set ended_at = greatest(player_sessions.ended_at, excluded.ended_at)`);
}

async function writeChat(db: Db, lines: readonly SaidLine[]): Promise<void> {
  const rows = lines.map(({ at, server, playerId: id, channel, text, repeat, late }) => ({
    ms: at.getTime(),
    server,
    id,
    channel,
    text: storable(text),
    repeat,
    late,
  }));
  await db.execute(sql`
    insert into chat_lines (at, server, player_id, channel, text, repeat)
    select to_timestamp(ms / 1000), server, id, channel, text, repeat
    from json_to_recordset(${JSON.stringify(rows)}::text::json)
      as line(ms float8, server text, id text, channel text, text text, repeat int, late boolean)
    where not (late and exists (select from chat_erasures where player_id = line.id and up_to >= to_timestamp(ms / 1000)))
    on conflict do nothing`);
}

/** Stores who played and what they said, in batches that can be written twice. What cannot be written yet waits in memory. */
export class PlayerLog {
  readonly #stays: Stay[] = [];
  readonly #chat: SaidLine[] = [];
  readonly #loop: Loop;
  #writing: Promise<void> = Promise.resolve();
  #idle = false;
  #dropped = 0;

  constructor(private readonly deps: { readonly db: Db; readonly clock: Clock; readonly log: Logger }) {
    this.#loop = new Loop("Storing players and chat", deps, async () => {
      this.#idle = this.#stays.length + this.#chat.length === 0;
      if (this.#idle) return HOUR;
      await this.flush();
      return GATHER_MS;
    });
  }

  start(): void {
    this.#loop.start();
  }

  async stop(): Promise<void> {
    await this.#loop.stop();
    await this.flush();
  }

  stayed(stay: Stay): void {
    this.#add(this.#stays, stay);
  }

  chatted(line: SaidLine): void {
    this.#add(this.#chat, line);
  }

  /** Resolves once everything that has happened so far is in the database. */
  flush(): Promise<void> {
    const write = async (): Promise<void> => {
      await this.#drain(this.#stays, writeStays);
      await this.#drain(this.#chat, writeChat);
      if (this.#dropped > 0)
        this.deps.log.error(`${this.#dropped} events were lost while the database was away`);
      this.#dropped = 0;
    };
    this.#writing = this.#writing.then(write, write);
    return this.#writing;
  }

  /** As `flush`, for a reply that had better be a moment behind than wait out a flood. */
  async flushBriefly(): Promise<void> {
    const over = new AbortController();
    await Promise.race([this.flush(), this.deps.clock.sleep(BRIEFLY_MS, over.signal)]).finally(() =>
      over.abort(),
    );
  }

  #add<Item>(queue: Item[], item: Item): void {
    if (queue.length < MOST_WAITING) queue.push(item);
    else this.#dropped += 1;
    if (this.#idle) this.#loop.wake();
    this.#idle = false;
  }

  async #drain<Item>(queue: Item[], write: (db: Db, items: readonly Item[]) => Promise<void>): Promise<void> {
    for (let left = queue.length; left > 0; left -= BATCH) {
      const batch = queue.slice(0, Math.min(left, BATCH));
      await write(this.deps.db, batch);
      queue.splice(0, batch.length);
    }
  }
}
