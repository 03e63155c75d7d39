import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { bounds } from "../bounds.ts";
import { event, eventActions } from "../event.ts";
import { give } from "../give.ts";
import { items } from "../items.ts";
import { locker } from "../locker.ts";
import { mail } from "../mail.ts";
import { monuments } from "../monuments.ts";
import { patrol } from "../patrol.ts";
import { trains } from "../trains/index.ts";
import { vote, voteButton, votes } from "../vote.ts";

export const world: Catalogue = {
  commands: [monuments, locker, vote, mail, bounds, trains, give, items, event, votes, patrol],
  actions: [...eventActions, voteButton],
};
