import type { RowDataPacket } from "mysql2/promise";
import type { MysqlConfig } from "../../config/community/player-ranks.ts";
import { SECOND } from "../../core/clock.ts";
import { codeOf, messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import { type RankedPlayer, readRankedPlayer } from "../../formats/player-ranks.ts";

const PAGE = 2000;
const TIMEOUT = 15 * SECOND;

const NO_ACCESS = "The user may not read it. Check user and database, and grant SELECT on the table.";
const CAUSES: Readonly<Record<string, string>> = {
  ECONNREFUSED: "Nothing listens there. Check host and port.",
  ENOTFOUND: "The host was not found.",
  ETIMEDOUT: "It did not answer. Check host, port and the firewall.",
  ER_ACCESS_DENIED_ERROR: "The user or the password was refused.",
  ER_DBACCESS_DENIED_ERROR: NO_ACCESS,
  ER_TABLEACCESS_DENIED_ERROR: NO_ACCESS,
  ER_BAD_DB_ERROR: "There is no such database.",
  ER_NO_SUCH_TABLE: "There is no such table. Its name is MySQL.tablename in the plugin's config.",
  ER_BAD_FIELD_ERROR: "It has no UserID, so it is not the table of Player Ranks.",
};

async function readPages(
  { table, tls, ...login }: MysqlConfig,
  take: (player: RankedPlayer) => void,
): Promise<void> {
  // Most installations never need the driver, which is large.
  const { createConnection } = await import("mysql2/promise");
  const connection = await createConnection({
    ...{ ...login, charset: "utf8mb4", connectTimeout: TIMEOUT, flags: ["-LOCAL_FILES"] },
    ssl: tls ? { verifyIdentity: true } : undefined,
  });
  try {
    // Sorting and adding up happen in Garrison, so nothing from the config but the table's name is in the query.
    const sql = "select * from ?? where UserID > ? order by UserID limit ?";
    for (let after: string | undefined = ""; after !== undefined; ) {
      const [rows]: [RowDataPacket[], unknown] = await connection.query<RowDataPacket[]>(
        { sql, timeout: TIMEOUT },
        [table, after, PAGE],
      );
      for (const row of rows) {
        const player = readRankedPlayer(String(row.UserID), row);
        if (player) take(player);
      }
      after = rows.length < PAGE ? undefined : String(rows.at(-1)?.UserID);
    }
    await connection.end();
  } finally {
    connection.destroy();
  }
}

/** Hands over every player who has not opted out. */
export async function readRanksTable(
  config: MysqlConfig,
  take: (player: RankedPlayer) => void,
): Promise<void> {
  await readPages(config, take).catch((error: unknown) => {
    const cause = CAUSES[codeOf(error) ?? ""] ?? messageOf(error);
    throw new Refusal("unavailable", `The table ${config.database}.${config.table} cannot be read. ${cause}`);
  });
}
