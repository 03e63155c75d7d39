import { matching, type Option, option } from "../../src/dispatch/option.ts";
import { truncate } from "../../src/formats/text.ts";
import { MOST_ITEMS } from "../../src/games/rust/items/stack.ts";
import { ENGLISH } from "../../src/messages/catalogue.ts";

export const itemOption: Option<string> = option.text(ENGLISH.aboutLockerOptionItem, {
  max: 100,
  async complete({ typed }, { itemNames }) {
    const suggestions = (await itemNames.all()).map(({ shortName, name }) => ({
      name: truncate(name ? `${name} (${shortName})` : shortName, 100),
      value: shortName,
    }));
    return matching(suggestions, typed);
  },
});

export const amountOption: Option<number> = option.integer(ENGLISH.aboutLockerClaimOptionAmount, {
  min: 1,
  max: MOST_ITEMS,
});

export const queryOption: Option<string> = option.text(ENGLISH.aboutLockerOptionQuery);
