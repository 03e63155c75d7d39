import { createHash, randomBytes } from "node:crypto";
import { and, eq, isNull } from "drizzle-orm";
import { type Actor, CONSOLE } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { tokens } from "../../db/schema/tokens.ts";
import { suggest } from "../../formats/text.ts";
import type { Audit } from "../audit/audit.ts";

export type TokenSummary = Pick<typeof tokens.$inferSelect, "name" | "staffGroup" | "createdAt">;

/** A token is 256 random bits, so a fast hash protects it as well as a slow one would. */
function hashOf(token: string): string {
  return createHash("sha256").update(token).digest("hex");
}

function newToken(): string {
  return `gar_${randomBytes(32).toString("base64url")}`;
}

const isLive = isNull(tokens.revokedAt);

/** Bearer tokens. They are managed from the command line alone, by whoever holds the machine. */
export class Tokens {
  /** The owner's token for `garrison run`. It lasts as long as this process and is never stored in the database. */
  readonly consoleToken: string = newToken();

  constructor(
    private readonly deps: {
      readonly db: Db;
      readonly audit: Audit;
      readonly clock: Clock;
      readonly groups: readonly string[];
    },
  ) {}

  /** Returns the token, which cannot be shown again. */
  async create(name: string, staffGroup: string): Promise<string> {
    const { db, audit, clock, groups } = this.deps;
    if (!/^[\w.-]{1,60}$/.test(name))
      throw new Refusal("invalid_input", "A token's name is up to 60 letters, digits, . _ and -.");
    if (!groups.includes(staffGroup)) {
      throw new Refusal(
        "not_found",
        `There is no staff group "${staffGroup}". ${suggest(staffGroup, groups)}`,
      );
    }
    const token = newToken();
    await db.transaction(async (tx) => {
      const row = { name, staffGroup, hash: hashOf(token), createdAt: clock.now() };
      const made = await tx.insert(tokens).values(row).onConflictDoNothing().returning();
      if (made.length === 0)
        throw new Refusal("conflict", `There is a token "${name}" already. Revoke it, or pick another name.`);
      await audit.record(tx, {
        actor: CONSOLE,
        action: "token.create",
        detail: `${name}, for ${staffGroup}`,
      });
    });
    return token;
  }

  list(): Promise<TokenSummary[]> {
    const { name, staffGroup, createdAt } = tokens;
    return this.deps.db.select({ name, staffGroup, createdAt }).from(tokens).where(isLive).orderBy(name);
  }

  async revoke(name: string): Promise<void> {
    const { db, audit, clock } = this.deps;
    const names = (await this.list()).map((token) => token.name);
    if (!names.includes(name))
      throw new Refusal("not_found", `There is no token "${name}". ${suggest(name, names)}`);
    await db.transaction(async (tx) => {
      await tx
        .update(tokens)
        .set({ revokedAt: clock.now() })
        .where(and(isLive, eq(tokens.name, name)));
      await audit.record(tx, { actor: CONSOLE, action: "token.revoke", detail: name });
    });
  }

  async authenticate(token: string | undefined): Promise<Actor> {
    const hash = hashOf(token ?? "");
    if (hash === hashOf(this.consoleToken)) return CONSOLE;
    const [row] = token
      ? await this.deps.db
          .select()
          .from(tokens)
          .where(and(isLive, eq(tokens.hash, hash)))
      : [];
    if (row)
      return { kind: "token", id: `token:${row.id}`, name: `token ${row.name}`, group: row.staffGroup };
    throw new Refusal(
      "unauthorized",
      "Send a bearer token that has not been revoked. Make one with: garrison token create",
    );
  }
}
