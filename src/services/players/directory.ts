import { and, desc, eq, inArray, type SQL, sql } from "drizzle-orm";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { links } from "../../db/schema/links.ts";
import { playerNames, players } from "../../db/schema/players.ts";
import { listSome, singleLine, storable, truncate } from "../../formats/text.ts";
import type { Named } from "../../games/rust/events.ts";
import { phrase } from "../../messages/words.ts";
import { foldName, steamIdIn } from "./names.ts";

export interface Match extends Named {
  /** The name that matched, which may be an earlier one. */
  readonly matched: string;
}

export interface Search {
  /** Whether earlier names count. They are for staff to know. The default is true. */
  readonly pastNames?: boolean;
}

const MOST_MATCHES = 25;
/** The trigram index cannot help with less. */
const SHORTEST_PART = 3;
const FOLDED = sql`${playerNames.folded} collate "C"`;

function likeText(text: string): string {
  return text.replace(/[\\%_]/g, "\\$&");
}

/** Finds players. Names are only ever a way to an id. */
export class PlayerDirectory {
  constructor(private readonly deps: { readonly db: Db }) {}

  /** The latest names of those who have been seen. */
  async namesOf(ids: readonly string[]): Promise<Map<string, string>> {
    const rows = await this.deps.db
      .select()
      .from(players)
      .where(inArray(players.id, [...ids]));
    return new Map(rows.map(({ id, name }) => [id, name]));
  }

  /** A player who has never been seen is called by their id. */
  async byId(id: string): Promise<Named> {
    return { id, name: (await this.namesOf([id])).get(id) ?? id };
  }

  /** An id, a profile's URL, a linked member's mention, or a name that matches one player. */
  async resolve(text: string, search: Search = {}): Promise<Named> {
    const typed = storable(text.trim());
    const shown = truncate(singleLine(typed), 60);
    const id = steamIdIn(typed) ?? (await this.#mentioned(typed, search));
    if (id !== undefined) return this.byId(id);
    if (/steamcommunity\.com\/id\//i.test(typed))
      throw new Refusal("invalid_input", phrase("playerCustomUrl"));
    const accountName = (await this.namesOf([typed])).get(typed);
    if (accountName !== undefined) return { id: typed, name: accountName };
    const folded = foldName(typed);
    const exact = await this.#matching(sql`${FOLDED} = ${folded}`, search);
    const [match, ...others] = exact.length > 0 || folded === "" ? exact : await this.suggest(typed, search);
    if (!match) throw new Refusal("not_found", phrase("playerUnknown", { name: shown }));
    if (others.length === 0) return { id: match.id, name: match.name };
    const choices = [match, ...others].map((each) => `${truncate(singleLine(each.name), 40)} (${each.id})`);
    throw new Refusal("invalid_input", (words) =>
      words("playerAmbiguous", { name: shown, players: listSome(choices, 5, words) }),
    );
  }

  /** Names that begin with the text, then names that hold it. With no text, whoever was seen last. */
  async suggest(text: string, search: Search = {}): Promise<Match[]> {
    const id = steamIdIn(text.trim());
    if (id !== undefined) return [await this.byId(id)].map((player) => ({ ...player, matched: player.name }));
    const folded = foldName(storable(text));
    if (folded === "") {
      return this.deps.db
        .select({ id: players.id, name: players.name, matched: players.name })
        .from(players)
        .orderBy(desc(players.lastSeenAt))
        .limit(MOST_MATCHES);
    }
    const starting = await this.#matching(sql`${FOLDED} like ${`${likeText(folded)}%`}`, search, FOLDED);
    if (starting.length >= MOST_MATCHES || folded.length < SHORTEST_PART) return starting;
    const holding = await this.#matching(sql`${playerNames.folded} like ${`%${likeText(folded)}%`}`, search);
    return onePerPlayer([...starting, ...holding]);
  }

  async #matching(condition: SQL, { pastNames = true }: Search, ...order: SQL[]): Promise<Match[]> {
    const rows = await this.deps.db
      .select({ id: players.id, name: players.name, matched: playerNames.name, seenAt: players.lastSeenAt })
      .from(playerNames)
      .innerJoin(players, eq(players.id, playerNames.playerId))
      .where(and(condition, pastNames ? undefined : eq(players.name, playerNames.name)))
      .orderBy(...order)
      .limit(2 * MOST_MATCHES);
    return onePerPlayer(rows.sort((a, b) => b.seenAt.getTime() - a.seenAt.getTime()));
  }

  /** Who is linked to whom is for staff to know, as earlier names are. */
  async #mentioned(typed: string, { pastNames = true }: Search): Promise<string | undefined> {
    const discordId = /^<@!?(\d{17,20})>$/.exec(typed)?.[1];
    if (discordId === undefined || !pastNames) return undefined;
    const [link] = await this.deps.db.select().from(links).where(eq(links.discordId, discordId));
    if (link) return link.playerId;
    throw new Refusal("not_found", phrase("playerUnlinked"));
  }
}

function onePerPlayer(matches: readonly Match[]): Match[] {
  return matches
    .filter(({ id }, index) => matches.findIndex((other) => other.id === id) === index)
    .slice(0, MOST_MATCHES)
    .map(({ id, name, matched }) => ({ id, name, matched }));
}
