import { matching, type Option, option } from "../../src/dispatch/option.ts";
import { truncate } from "../../src/formats/text.ts";
import { labelOf } from "../../src/games/rust/trains/trigger.ts";
import { wordsOf } from "../../src/games/rust/trains/words.ts";

export const server: Option<string | undefined> = option.server().optional();

export const trigger: Option<string> = option.text("Its id, such as M3 or T12", {
  max: 20,
  async complete({ actor, typed, options }, { trains }) {
    const { triggers } = await trains.list(actor, { server: options.server?.toString() });
    return matching(
      triggers.map((each) => ({
        name: truncate(`${labelOf(each)} ${wordsOf(each)}`, 100),
        value: labelOf(each),
      })),
      typed,
    );
  },
});
