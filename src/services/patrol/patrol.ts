import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { suggest } from "../../formats/text.ts";
import { checkedId } from "../../games/game.ts";
import type { Named } from "../../games/rust/events.ts";
import { PATROL_SIGNAL, type PatrolConfig, readPatrolConfig } from "../../games/rust/patrol-signal.ts";
import { STEAM_ID } from "../../games/rust/text.ts";
import type { Access } from "../access/access.ts";
import { requireRust } from "../places/rust-only.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import { readConfig } from "../plugin-files/read-config.ts";

interface SignalRequest {
  readonly player: string;
  readonly tier?: string | undefined;
  readonly amount?: number | undefined;
  readonly server?: string | undefined;
}

async function configOf(server: GameServer): Promise<PatrolConfig> {
  const root = await readConfig(requireRust(server), PATROL_SIGNAL);
  if (root) return readPatrolConfig(root);
  throw new Refusal(
    "not_found",
    `${server.name} has no config of ${PATROL_SIGNAL}. The plugin writes one when it loads.`,
  );
}

/** What the plugin's command takes for a tier. Without the server's files, the plugin alone can judge it. */
async function tierWord(server: GameServer, typed: string): Promise<string> {
  if (!server.host) return typed;
  const { tiers } = await configOf(server);
  const tier = tiers.find(
    ({ code, skin }) => skin === typed || (code !== "" && code.toLowerCase() === typed.toLowerCase()),
  );
  if (!tier)
    throw new Refusal(
      "not_found",
      `There is no tier "${typed}". ${suggest(
        typed,
        tiers.map(({ code, skin }) => code || skin),
      )}`,
    );
  if (tier.allowed) return tier.skin === typed ? typed : tier.code;
  throw new Refusal(
    "invalid_config",
    `${tier.name} would call no patrol. Add its skin, ${tier.skin}, to the plugin's Skin IDs.`,
  );
}

/** SimplePatrolSignal's commands. Its answers have no public format, so they are passed on as they are. */
export class Patrol {
  constructor(private readonly deps: { readonly access: Access; readonly players: PlayerDirectory }) {}

  async tiers(
    actor: Actor,
    typed: string | undefined,
    permission: "patrol.view" | "patrol.give" = "patrol.view",
  ): Promise<PatrolConfig> {
    return configOf(await this.deps.access.pick(actor, permission, typed));
  }

  async give(
    actor: Actor,
    { amount = 1, ...request }: SignalRequest,
  ): Promise<{ player: Named; answer: string }> {
    const { access, players } = this.deps;
    const server = requireRust(await access.pick(actor, "patrol.give", request.server));
    const { game } = server;
    const player = await players.resolve(request.player);
    const tier = request.tier ? [game.quote(await tierWord(server, request.tier))] : [];
    const command = ["givehelisignal", checkedId(player.id, STEAM_ID), amount, ...tier].join(" ");
    return access.perform(actor, { permission: "patrol.give", server, detail: command }, async () => {
      // The id of a player who is away could be taken for part of someone's name.
      if (!(await game.players()).some(({ id }) => id === player.id))
        throw new Refusal("conflict", `That player is not on ${server.name}.`);
      return { player, answer: (await game.run(command)).text };
    });
  }

  async resetLeaderboard(actor: Actor, typed: string): Promise<string> {
    const { access } = this.deps;
    const server = requireRust(await access.pick(actor, "patrol.reset", typed));
    return access.perform(
      actor,
      { permission: "patrol.reset", server },
      async () => (await server.game.run("patrol.leaderboard.reset")).text,
    );
  }
}
