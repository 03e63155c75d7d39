import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { backup } from "../backup.ts";
import { mapVoteButton, mapvote } from "../mapvote.ts";
import { nextwipe } from "../nextwipe.ts";
import { cancelOperationButton, operations } from "../operations.ts";
import { update } from "../update.ts";
import { approveWipeButton, wipe } from "../wipe.ts";
import { callOffAction } from "../wipe-cancel.ts";

export const maintenance: Catalogue = {
  commands: [nextwipe, update, wipe, mapvote, backup, operations],
  actions: [cancelOperationButton, approveWipeButton, callOffAction, mapVoteButton],
};
