import { lt } from "drizzle-orm";
import { DAY, later } from "../../core/clock.ts";
import { barredVoters, commandVoters, commandVotes } from "../../db/schema/votes.ts";
import type { Foundation } from "../../foundation.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { Callers } from "../world/callers.ts";
import type { GameChat } from "../world/game-chat.ts";
import { rowsOfPlayer } from "../world/player-rows.ts";
import { BallotBox } from "./ballot-box.ts";
import { VoteTimer } from "./vote-timer.ts";
import { Votes } from "./votes.ts";

const HISTORY = 90 * DAY;

export function voteService(
  given: Foundation & ModerationServices & { readonly callers: Callers; readonly gameChat: GameChat },
): Votes {
  const { db, duties, housekeeping, playerData } = given;
  const deps = { ...given, ballotBox: new BallotBox(given) };
  housekeeping.add("old votes", (now) =>
    db.delete(commandVotes).where(lt(commandVotes.endsAt, later(now, -HISTORY))),
  );
  playerData.register(rowsOfPlayer("votes", commandVoters), rowsOfPlayer("votingBars", barredVoters));
  return new Votes({ ...deps, timer: duties.add(new VoteTimer(deps)) });
}
