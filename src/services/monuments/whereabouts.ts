import type { Actor } from "../../core/actor.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Position } from "../../games/rust/world/position.ts";
import { readPlayerPosition } from "../../games/rust/world/survey.ts";
import type { Access } from "../access/access.ts";
import type { PlayerDirectory } from "../players/directory.ts";

/** Where a player stands gives away their base, so each look is a staff action. */
export async function locatePlayer(
  { access, players }: { readonly access: Access; readonly players: PlayerDirectory },
  actor: Actor,
  server: GameServer,
  typed: string,
): Promise<Position> {
  await access.require(actor, "monuments.locate", server);
  const { id } = await players.resolve(typed);
  return access.perform(actor, { permission: "monuments.locate", server, detail: id }, () =>
    readPlayerPosition(server.game, id),
  );
}
