import { sql } from "drizzle-orm";
import type { Sql } from "postgres";
import { Emitter } from "../core/emitter.ts";
import type { Logger } from "../core/logger.ts";
import type { Db } from "./database.ts";

const CHANNEL = "garrison";

/** Wakes whoever listens for `topic`, once the transaction has committed. */
export async function signal(tx: Db, topic: string): Promise<void> {
  await tx.execute(sql`select pg_notify(${CHANNEL}, ${topic})`);
}

/** A signal only saves waiting: one can be lost with the connection, so every listener also polls. */
export class Signals extends Emitter<Record<string, undefined>> {
  #listening: { unlisten(): Promise<void> } | undefined;

  constructor(
    private readonly connection: Sql,
    log: Logger,
  ) {
    super(log);
  }

  async start(): Promise<void> {
    this.#listening = await this.connection.listen(CHANNEL, (topic) => this.emit(topic, undefined));
  }

  async stop(): Promise<void> {
    await this.#listening?.unlisten();
  }
}
