import type { Sql } from "postgres";
import { SECOND } from "../core/clock.ts";

export const LEASE_TERM: number = 6 * SECOND;

export interface LeaseView {
  readonly mine: boolean;
  readonly leader: string;
  readonly firstNode: string | undefined;
  /** The nodes that are running. */
  readonly present: readonly string[];
}

export interface Candidate {
  /** The node's name, which outlives the process. */
  readonly name: string;
  /** The process, as its connections name it to Postgres. */
  readonly client: string;
}

/** The lease as Postgres holds it. Each call is one statement, so a node that freezes leaves nothing locked. */
export class LeaseStore {
  constructor(
    private readonly sql: Sql,
    private readonly me: Candidate,
  ) {}

  /**
   * Takes the lease if it is free, or renews it. With `returning`, a node that has just started also takes it
   * from a process of its own name that has no connection left.
   */
  async bid(returning: boolean): Promise<LeaseView> {
    const { name, client } = this.me;
    const [row] = await this.sql`
      with seen as (
        insert into nodes values (${name}, now()) on conflict (name) do update set seen_at = now()
      ), before as (
        select *, exists (select from pg_stat_activity where application_name = holder) as connected from lease
      ), taken as (
        insert into lease (node, holder, expires_at)
        values (${name}, ${client}, now() + ${LEASE_TERM} * interval '1 ms')
        on conflict (singleton) do update
        set node = excluded.node, holder = excluded.holder, expires_at = excluded.expires_at
        where lease.holder = excluded.holder or lease.expires_at <= now() or (lease.node = excluded.node and (
          lease.holder is null or (${returning} and lease.holder = (select holder from before where not connected))
        ))
        returning node
      )
      select exists (select from taken) as mine, before.node, holder, connected, first_node,
        array(select name from nodes where seen_at > now() - interval '3 s') as present
      from (select) as always left join before on true`;
    const { mine, node, holder, connected, first_node: firstNode, present } = row ?? {};
    if (mine && connected && holder !== client) await this.#evict(holder);
    if (!mine && connected && node !== name && !firstNode)
      await this.sql`update lease set first_node = ${node} where first_node is null`;
    return { mine, leader: mine ? name : node, firstNode: firstNode ?? undefined, present };
  }

  /** Frees the lease, or keeps it for one term for the node that is to have it. */
  async release(successor?: string): Promise<void> {
    await this.sql`
      update lease set holder = null, node = ${successor ?? this.me.name},
        expires_at = now() + ${successor ? LEASE_TERM : -1} * interval '1 ms'
      where holder = ${this.me.client}`;
  }

  /** A frozen leader's open transactions would hold their locks for ever, and commit when it thaws. */
  async #evict(holder: string): Promise<void> {
    await this.sql`
      select pg_terminate_backend(pid) from pg_stat_activity
      where application_name = ${holder} and xact_start is not null`;
  }
}
