import { inline, stamp } from "../../src/discord/markdown.ts";
import type { Reply } from "../../src/dispatch/command.ts";
import { truncate } from "../../src/formats/text.ts";
import { describeStack } from "../../src/games/rust/items/stack.ts";
import type { Words } from "../../src/messages/words.ts";
import type { Holdings } from "../../src/services/items/claims.ts";
import { LOCKER } from "../../src/services/items/plan.ts";
import { listPage } from "./lists.ts";

/** An add-on's supplier keeps the name that it gave itself. */
export function supplierNamed(supplier: string, words: Words): string {
  if (supplier === LOCKER) return words("lockerFromLocker");
  const [, kind, name] = /^(kit|perk) (.+)$/.exec(supplier) ?? [];
  return name ? words(kind === "kit" ? "lockerFromKit" : "lockerFromPerk", { name }) : supplier;
}

/** In the order in which the items would be taken. */
export function holdingsView(
  title: string,
  { holdings, cooling }: Holdings,
  wanted: number,
  words: Words,
): Reply {
  const held = holdings.map(({ supplier, stock }) =>
    inline(truncate(`${describeStack(stock, words)} · ${supplierNamed(supplier.name, words)}`, 130)),
  );
  const refills = cooling.map(({ name, fullAt }) =>
    words("lockerRefills", { name: inline(supplierNamed(name, words)), when: stamp(fullAt, "R") }),
  );
  const items = [...(held.length > 0 ? held : [words("lockerEmpty")]), ...refills];
  return listPage({ title, items, lineOf: String }, wanted);
}
