import { randomBytes } from "node:crypto";
import type { PgDatabase } from "drizzle-orm/pg-core";
import { drizzle, type PostgresJsQueryResultHKT } from "drizzle-orm/postgres-js";
import postgres, { type Sql } from "postgres";
import { SECOND, systemClock, waitFor } from "../core/clock.ts";
import { codeOf, messageOf } from "../core/errors.ts";
import { Refusal } from "../core/refusal.ts";
import { EmbeddedPostgres } from "./embedded/server.ts";
import { applyMigrations, pendingMigrations } from "./migrate.ts";

/** The database or a transaction in it. A function that takes one joins its caller's transaction. */
export type Db = PgDatabase<PostgresJsQueryResultHKT>;

export interface DatabaseOptions {
  readonly databaseUrl: string | undefined;
  readonly dataDir: string;
  /** In place of `/var/lib/garrison`, for data that is thrown away. */
  readonly refuges?: string | undefined;
}

/** The driver's own pause before it reconnects grows to 20 seconds, which is longer than a lease. */
const QUIET = { onnotice: (): void => undefined, connect_timeout: 10, backoff: (): number => 0.1 };

/** Whether an error means that Postgres is away or gave up waiting, so that the same work may succeed later. */
export function isOutage(error: unknown): boolean {
  return /^(08|25P0[34]|57P0|53300|CONNECT|ECONN|EPIPE|ETIMEDOUT|EHOSTUNREACH)/.test(codeOf(error) ?? "");
}

/** The row that a statement cannot fail to return. */
export function onlyRow<Row>([row]: readonly Row[]): Row {
  if (row === undefined) throw new Error("The statement returned no row");
  return row;
}

export class Database {
  readonly db: Db;
  readonly sql: Sql;
  /** One connection that stays open, because advisory locks last as long as theirs. */
  readonly #session: Sql;
  /** The lease's own connection, so that a renewal never queues behind other work. It opens at its first use. */
  readonly leaseSql: Sql;
  /** How this process's connections name themselves to Postgres. */
  readonly client: string = `garrison-${randomBytes(8).toString("hex")}`;
  /** The server process that holds the session's locks. */
  #backend: number | undefined;

  private constructor(
    readonly url: string,
    readonly embedded: EmbeddedPostgres | undefined,
  ) {
    this.sql = postgres(this.clientUrl, { ...QUIET, max: 10 });
    this.#session = postgres(this.clientUrl, { ...QUIET, max: 1, max_lifetime: null });
    this.leaseSql = postgres(this.clientUrl, { ...QUIET, max: 1, max_lifetime: null });
    this.db = drizzle(this.sql, { casing: "snake_case" });
  }

  static async open({ databaseUrl, dataDir, refuges }: DatabaseOptions): Promise<Database> {
    const embedded = databaseUrl ? undefined : await EmbeddedPostgres.prepare(dataDir, refuges);
    const database = new Database(databaseUrl ?? (await embedded?.start()) ?? "", embedded);
    try {
      await database.#session`select pg_advisory_lock_shared(hashtext('garrison.in-use'))`;
      return database;
    } catch (error) {
      await database.#disconnect();
      const advice = embedded ? "" : " Check DATABASE_URL, or unset it to use the embedded Postgres.";
      throw new Refusal("unavailable", `Postgres cannot be reached: ${messageOf(error)}.${advice}`);
    }
  }

  /** `url`, for a connection that is to count as this process's. */
  get clientUrl(): string {
    return `${this.url}${this.url.includes("?") ? "&" : "?"}application_name=${this.client}`;
  }

  pendingMigrations(): Promise<number> {
    return pendingMigrations(this.#session);
  }

  migrate(): Promise<void> {
    return applyMigrations(this.#session);
  }

  /** Nodes share a DATABASE_URL, but an embedded Postgres serves one. The wait covers one that has only just died. */
  async claim(): Promise<void> {
    if (await waitFor(systemClock, () => this.#tryClaim(), { timeoutMs: 2 * SECOND })) return;
    throw new Refusal(
      "busy",
      "Another Garrison is running on this database. Stop it first, or give both the DATABASE_URL of a Postgres of your own.",
    );
  }

  /** Throws if Postgres does not answer. After a lost connection, it takes the locks of a running Garrison again. */
  async touch(): Promise<void> {
    const { pid } = onlyRow(await this.#session`select pg_backend_pid() as pid`);
    if (pid === this.#backend) return;
    await this.#session`select pg_advisory_lock_shared(hashtext('garrison.in-use'))`;
    await this.#tryClaim();
  }

  async #tryClaim(): Promise<boolean> {
    const lock = this.#session(this.embedded ? "pg_try_advisory_lock" : "pg_try_advisory_lock_shared");
    const { held, pid } = onlyRow(
      await this.#session`select ${lock}(hashtext('garrison.running')) as held, pg_backend_pid() as pid`,
    );
    if (held) this.#backend = pid;
    return held;
  }

  /** The last process to leave stops the embedded Postgres. */
  async close(): Promise<void> {
    const [alone] = this.embedded
      ? await this.#session`select pg_try_advisory_lock(hashtext('garrison.in-use')) as held`.catch(() => [])
      : [];
    await this.#disconnect();
    if (alone?.held) await this.embedded?.stop();
  }

  async #disconnect(): Promise<void> {
    await Promise.all([this.sql, this.#session, this.leaseSql].map((pool) => pool.end({ timeout: 5 })));
  }
}
