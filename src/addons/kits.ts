import { type Option, option } from "../dispatch/option.ts";
import { namedTables, optional, setting, table, tableList } from "../formats/settings/schema.ts";
import * as types from "../formats/settings/types.ts";
import type { OptionKit, TomlKit } from "./api.ts";
import type { Shield } from "./shield.ts";

const { text, flag, integer, decimal, choice, list, duration, clockTime, timeZone, discordId, matching } =
  types;

/** Whatever an add-on is handed must be kept for ever, so the kits are listed name by name. */
export const TOML_KIT: TomlKit = {
  ...{ table, namedTables, tableList, optional, setting },
  ...{ text, flag, integer, decimal, choice, list, duration, clockTime, timeZone, discordId, matching },
};

export function optionKitOf(shield: Shield): OptionKit {
  const { integer, number, boolean, choice, duration, user, channel, role, attachment } = option;
  return {
    ...{ integer, number, boolean, choice, duration, user, channel, role, attachment },
    text: (description, { max, suggest } = {}): Option<string> =>
      option.text(description, {
        max,
        complete:
          suggest &&
          (({ actor: member, typed }) =>
            shield.briefly(async () =>
              (await suggest({ member, typed })).map((name) => ({ name, value: name })),
            )),
      }),
  };
}
