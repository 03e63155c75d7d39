import { matching, type Option, option } from "../../src/dispatch/option.ts";
import { truncate } from "../../src/formats/text.ts";
import { MOST_ITEMS } from "../../src/games/rust/items/stack.ts";

export const itemOption: Option<string> = option.text("The item's exact short name, English name or id", {
  max: 100,
  async complete({ typed }, { itemNames }) {
    const suggestions = (await itemNames.all()).map(({ shortName, name }) => ({
      name: truncate(name ? `${name} (${shortName})` : shortName, 100),
      value: shortName,
    }));
    return matching(suggestions, typed);
  },
});

export const amountOption: Option<number> = option.integer("How many", { min: 1, max: MOST_ITEMS });

export const queryOption: Option<string> = option.text(
  'Only items that match, as in SkinId=0 DisplayName="Gift"',
);
