import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { event, eventActions } from "../event.ts";
import { give } from "../give.ts";
import { items } from "../items.ts";
import { locker } from "../locker.ts";

export const world: Catalogue = { commands: [locker, give, items, event], actions: eventActions };
