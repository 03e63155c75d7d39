import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { announce } from "../announce.ts";
import { board } from "../board.ts";
import { leaderboard, leaderboardActions } from "../leaderboard.ts";
import { stats } from "../stats.ts";
import { chartActions } from "../status.ts";
import { wording } from "../wording.ts";

export const community: Catalogue = {
  commands: [leaderboard, stats, announce, board, wording],
  actions: [...chartActions, ...leaderboardActions],
};
