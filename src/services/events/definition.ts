import { stacks } from "../../config/world/items.ts";
import { consoleCommand } from "../../config/world/votes.ts";
import { type Infer, namedTables, setting, table } from "../../formats/settings/schema.ts";
import {
  choice,
  discordId,
  duration,
  flag,
  integer,
  list,
  matching,
  text,
} from "../../formats/settings/types.ts";

/** Two of them, and a run's number, must fit in a button's id. */
const NAMES = {
  pattern: /^[A-Z][A-Z0-9_]{0,31}$/,
  rule: "must be up to 32 capitals, digits and _, and begin with a capital",
};
const name = matching("name", NAMES.pattern, NAMES.rule);

const optionSchema = table(
  { comment: "A button." },
  {
    next: setting(name, {
      comment: "The page that it leads to, if not the one of its own name.",
      optional: true,
    }),
    costs: setting(stacks, { comment: "Taken from what the player is owed.", default: [] }),
  },
);

const pageSchema = table(
  { comment: "A page. Its outcomes go to each player once, on arrival." },
  {
    end: setting(flag, { comment: "Whether the event ends here.", default: false }),
    items: setting(stacks, { comment: "Put into the player's locker.", default: [] }),
    commands: setting(list(consoleCommand), { comment: "They take {playerId} and {player}.", default: [] }),
    group: setting(matching("group", /^[\p{L}\p{N}_.+-]{1,64}$/u, "must be the name of a plugin group"), {
      comment: "An Oxide or Carbon group that the player joins.",
      optional: true,
    }),
    announce: setting(flag, { comment: "Whether the page's announcement is made.", default: false }),
    options: namedTables(optionSchema, { exampleName: "ACCEPT", names: NAMES }),
  },
);

export const eventSchema = table(
  { comment: "One event. Its words are in the pack's lang folder." },
  {
    kind: setting(choice(["ordinary", "featured"]), {
      comment: "A featured event opens with dialogue and a picture.",
      default: "ordinary",
    }),
    dialogue: setting(list(name), { comment: "The names of its opening lines, in order.", default: [] }),
    servers: setting(list(text), { comment: "With none, it is in every server's pool.", default: [] }),
    open: setting(duration, { comment: "How long members can take part.", default: "1h" }),
    allowed: table(
      { comment: "When it may be drawn." },
      {
        minPlayers: setting(integer(0, 10_000), { comment: "The fewest players online.", default: 0 }),
        maxPlayers: setting(integer(0, 10_000), { comment: "The most.", optional: true }),
        fromDay: setting(integer(1, 10_000), {
          comment: "The first day of the wipe, from 1.",
          optional: true,
        }),
        untilDay: setting(integer(1, 10_000), { comment: "The last.", optional: true }),
        roles: setting(list(discordId), {
          comment: "Only members with one of these take part.",
          default: [],
        }),
      },
    ),
    pages: namedTables(pageSchema, { exampleName: "INITIAL", names: NAMES }),
  },
);

export type EventDefinition = Infer<typeof eventSchema>;
