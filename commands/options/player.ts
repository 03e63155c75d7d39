import { type Option, option } from "../../src/dispatch/option.ts";
import { singleLine, truncate } from "../../src/formats/text.ts";
import { ENGLISH } from "../../src/messages/catalogue.ts";

/** Text for `services.players.resolve`. Only staff commands find a player by an earlier name. */
export function playerOption(description = ENGLISH.aboutOptionPlayer): Option<string> {
  return option.text(description, {
    async complete({ typed, guard }, { players }) {
      const matches = await players.suggest(typed, { pastNames: guard !== "public" });
      const short = (name: string): string => truncate(singleLine(name), 34);
      return matches.map(({ id, name, matched }) => ({
        name: `${short(name)}${matched === name ? "" : `, once ${short(matched)}`} (${id})`,
        value: id,
      }));
    },
  });
}
