import { setting } from "../../formats/settings/schema.ts";
import { integer } from "../../formats/settings/types.ts";
import { eventsSchema, serverEventsSchema } from "./events.ts";
import { itemsSchema, serverItemsSchema } from "./items.ts";
import { mailSchema, serverMailSchema } from "./mail.ts";
import { patrolSchema } from "./patrol.ts";
import { votesSchema } from "./votes.ts";

/** Tables at the top of the file. */
export const worldSettings = { items: itemsSchema, events: eventsSchema, mail: mailSchema };

/** Keys and tables of each server. */
export const worldServerSettings = {
  mapSize: setting(integer(1000, 10_000), {
    comment: "For Rust only: the width of a custom map, if server.worldsize does not give it.",
    optional: true,
    example: 4250,
  }),
  items: serverItemsSchema,
  events: serverEventsSchema,
  votes: votesSchema,
  patrol: patrolSchema,
  mail: serverMailSchema,
};
