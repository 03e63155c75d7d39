import { inArray } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { itemNames } from "../../db/schema/items.ts";
import { listSome, nearest, singleLine, truncate } from "../../formats/text.ts";
import { COMMON_ITEMS } from "../../games/rust/items/common-items.ts";
import { type ListedItem, parseItemList } from "../../games/rust/items/item-list.ts";
import type { Access } from "../access/access.ts";

interface ItemNamesDeps {
  readonly db: Db;
  readonly access: Access;
  readonly extraNames: readonly string[];
}

function unknownItem(typed: string, items: readonly ListedItem[]): Refusal {
  const shown = truncate(singleLine(typed), 60);
  const wanted = shown.toLowerCase();
  const names = items.map(({ shortName }) => shortName);
  const holding = items.filter(({ shortName, name }) =>
    `${shortName} ${name ?? ""}`.toLowerCase().includes(wanted),
  );
  const slip = holding.length > 0 ? undefined : nearest(shown, names);
  return new Refusal("not_found", (words) => {
    const alike =
      slip ??
      listSome(
        holding.map(({ shortName }) => shortName),
        5,
        words,
      );
    return words("itemUnknown", {
      name: shown,
      hint: alike ? ` ${words("itemAlike", { names: alike })}` : "",
    });
  });
}

/** The game gives the first item whose name holds what was typed, so only a name that is known to be exact is sent. */
export class ItemNames {
  constructor(private readonly deps: ItemNamesDeps) {}

  /** The imported list, or the everyday items until there is one, and the owner's extra names. */
  async all(db: Db = this.deps.db): Promise<ListedItem[]> {
    const imported = await db.select().from(itemNames).orderBy(itemNames.shortName);
    const listed = new Set(imported.map(({ shortName }) => shortName));
    const bare = new Set([...(imported.length > 0 ? [] : COMMON_ITEMS), ...this.deps.extraNames]);
    const others = [...bare].filter((shortName) => !listed.has(shortName));
    return [...imported, ...others.map((shortName) => ({ shortName, itemId: null, name: null }))];
  }

  /** What the imported list says of these items. */
  async lookUp(db: Db, shortNames: readonly string[]): Promise<Map<string, ListedItem>> {
    const rows = await db
      .select()
      .from(itemNames)
      .where(inArray(itemNames.shortName, [...shortNames]));
    return new Map(rows.map((row) => [row.shortName, row]));
  }

  /** The short name for a short name, an id or an English name. */
  async resolve(typed: string): Promise<string> {
    const items = await this.all();
    const wanted = typed.trim().toLowerCase();
    if (items.some(({ shortName }) => shortName === wanted)) return wanted;
    const found = items
      .filter(({ itemId, name }) => itemId?.toString() === wanted || name?.toLowerCase() === wanted)
      .map(({ shortName }) => shortName);
    const [only, ...others] = found;
    if (only === undefined) throw unknownItem(typed, items);
    if (others.length === 0) return only;
    throw new Refusal("invalid_input", (words) =>
      words("itemAmbiguous", { names: listSome(found, 8, words) }),
    );
  }

  /** Returns the number of items. */
  import(actor: Actor, file: { readonly name: string; read(): Promise<Buffer> }): Promise<number> {
    const { db, access } = this.deps;
    return access.perform(actor, { permission: "items.import", detail: file.name }, async () => {
      if (!access.canEverywhere(actor, "items.import"))
        throw new Refusal(
          "forbidden",
          "Every server shares the item list, so this needs items.import on all of them.",
        );
      const items = parseItemList(await file.read(), file.name);
      await db.transaction(async (tx) => {
        await tx.delete(itemNames);
        await tx.insert(itemNames).values(items);
      });
      return items.length;
    });
  }
}
