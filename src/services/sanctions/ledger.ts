import { and, eq, type Placeholder, sql } from "drizzle-orm";
import { batchesOf } from "../../core/batches.ts";
import type { Db } from "../../db/database.ts";
import { cases, sanctionMarks } from "../../db/schema/cases.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { storable } from "../../formats/text.ts";
import type { Ban } from "../../games/game.ts";
import { among, type Case, endOf, inForce, type SanctionKind, standingOn } from "../cases/case.ts";
import type { Mark, Wanted } from "./plan.ts";

/** How a change stands on one server. `sent` is all that can be said of a game with no list to read back. */
export interface Outcome {
  readonly state: "confirmed" | "sent" | "pending" | "failed";
  readonly note?: string | undefined;
}

type WantedRow = Pick<Case, "id" | "playerId" | "playerName" | "reason" | "until">;

interface Statement<Result> {
  execute(values: Record<string, unknown>): Promise<Result>;
}

/** What a pass for a few players runs. One ban runs them for every server, so they are built and planned once. */
interface Statements {
  readonly wanted: Statement<WantedRow[]>;
  readonly marks: Statement<Mark[]>;
  readonly write: Statement<unknown>;
}

const IDS = sql.placeholder("ids");

function writing(db: Db): Statement<unknown> {
  const { server, kind, playerId } = sanctionMarks;
  const rows = sql`${sql.placeholder("rows")}::text::json`;
  return db
    .insert(sanctionMarks)
    .select(
      sql`select * from json_to_recordset(${rows}) as given (server text, kind text, "playerId" text, held boolean,
        until timestamptz, reason text, "caseId" bigint, sending boolean, failure text)`,
    )
    .onConflictDoUpdate({
      target: [server, kind, playerId],
      set: {
        ...{ held: sql`excluded.held`, until: sql`excluded.until`, reason: sql`excluded.reason` },
        ...{ caseId: sql`excluded.case_id`, sending: sql`excluded.sending`, failure: sql`excluded.failure` },
      },
    })
    .prepare("write_marks");
}

/** The rows about one kind of sanction on one server. Without ids, a read is of all players. */
export class Ledger {
  #statements: Statements | undefined;

  constructor(
    private readonly db: Db,
    readonly server: GameServer,
    readonly kind: SanctionKind,
  ) {}

  async wanted(now: Date, ids?: readonly string[]): Promise<Map<string, Wanted>> {
    const statement = ids ? this.#prepared().wanted : this.#readingWanted();
    const rows = await statement.execute({ ids, now: now.toISOString() });
    const wanted = new Map<string, Wanted>();
    for (const row of rows) {
      const player = { id: row.playerId, name: row.playerName };
      const earlier = wanted.get(player.id);
      const longest =
        earlier && endOf(earlier) > endOf(row)
          ? earlier
          : { player, reason: row.reason, until: row.until ?? undefined };
      wanted.set(player.id, { ...longest, caseId: row.id });
    }
    return wanted;
  }

  async marks(ids?: readonly string[]): Promise<Map<string, Mark>> {
    const rows = await (ids ? this.#prepared().marks : this.#readingMarks()).execute({ ids });
    return new Map(rows.map((row) => [row.playerId, row]));
  }

  /** A mark that says nothing is removed. */
  async write(marks: readonly Mark[], tx: Db = this.db): Promise<void> {
    const isBlank = ({ held, sending, failure }: Mark): boolean => !held && !sending && failure === null;
    const blank = marks.filter(isBlank).map(({ playerId }) => playerId);
    if (blank.length > 0) await tx.delete(sanctionMarks).where(this.#rowsOf(blank));
    const rows = marks.flatMap((mark) =>
      isBlank(mark)
        ? []
        : {
            ...mark,
            failure: mark.failure && storable(mark.failure),
            server: this.server.id,
            kind: this.kind,
          },
    );
    for (const batch of batchesOf(rows, 1000))
      await (tx === this.db ? this.#prepared().write : writing(tx)).execute({ rows: JSON.stringify(batch) });
  }

  #prepared(): Statements {
    this.#statements ??= {
      wanted: this.#readingWanted(IDS),
      marks: this.#readingMarks(IDS),
      write: writing(this.db),
    };
    return this.#statements;
  }

  #readingWanted(ids?: Placeholder): Statement<WantedRow[]> {
    const { id, playerId, playerName, reason, until } = cases;
    return this.db
      .select({ id, playerId, playerName, reason, until })
      .from(cases)
      .where(
        and(
          ids && among(playerId, ids),
          inForce(this.kind, sql.placeholder("now")),
          standingOn([this.server]),
        ),
      )
      .orderBy(id)
      .prepare("wanted_sanctions");
  }

  #readingMarks(ids?: Placeholder): Statement<Mark[]> {
    return this.db.select().from(sanctionMarks).where(this.#rowsOf(ids)).prepare("sanction_marks");
  }

  #rowsOf(ids: readonly string[] | Placeholder | undefined): ReturnType<typeof and> {
    const { server, kind, playerId } = sanctionMarks;
    return and(eq(server, this.server.id), eq(kind, this.kind), ids && among(playerId, ids));
  }
}

/** What a pass over a server found. */
export interface Pass {
  /** By player id, for those whom it could not bring to what is wanted. */
  readonly unsettled: ReadonlyMap<string, Outcome>;
  readonly wanted: ReadonlyMap<string, Wanted>;
  /** Why each change failed that had not failed in the same way before. */
  readonly newFailures: readonly string[];
  /** From a game that has a list: what it held at first, and the bans that the pass took off it or put on it. */
  readonly list?: { readonly found: readonly Ban[]; readonly changed: readonly Ban[] };
  /** It stopped early, to let other work in. */
  readonly unfinished?: boolean;
}

export function newFailuresIn(after: readonly Mark[], before: ReadonlyMap<string, Mark>): string[] {
  return after.flatMap(({ playerId, failure }) =>
    failure === null || failure === before.get(playerId)?.failure ? [] : `${playerId}: ${failure}`,
  );
}
