import type { Actor } from "../../core/actor.ts";
import { MINUTE } from "../../core/clock.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Access } from "../access/access.ts";
import { grants } from "../access/rules.ts";
import { checkListed, checkSingleLine } from "./console-policy.ts";
import { onEachServer, type ServerResult } from "./each-server.ts";

/** What staff send to a game's console. */
export class GameConsole {
  constructor(private readonly deps: { readonly access: Access }) {}

  async say(actor: Actor, typed: string | undefined, text: string): Promise<ServerResult<void>[]> {
    const { access } = this.deps;
    return onEachServer(await access.pickMany(actor, "server.say", typed), (server) =>
      access.perform(actor, { permission: "server.say", server, detail: text }, () =>
        server.game.say(server.game.plain(text)),
      ),
    );
  }

  async save(actor: Actor, typed: string | undefined): Promise<ServerResult<string>[]> {
    const { access } = this.deps;
    return onEachServer(await access.pickMany(actor, "server.save", typed), (server) =>
      access.perform(actor, { permission: "server.save", server }, () => server.game.save()),
    );
  }

  async run(
    actor: Actor,
    typed: string | undefined,
    command: string,
  ): Promise<{ server: GameServer; output: string }> {
    const { access } = this.deps;
    const server = await access.pick(actor, "rcon.run", typed);
    return access.perform(actor, { permission: "rcon.run", server, detail: command }, async () => {
      await this.requireRunnable(actor, server, command);
      return { server, output: (await server.game.run(command.trim(), MINUTE)).text };
    });
  }

  /** Also for a command that is stored for later: its author must be able to run it now. */
  async requireRunnable(actor: Actor, server: GameServer, command: string): Promise<void> {
    const { access } = this.deps;
    await access.require(actor, "rcon.run", server, command);
    checkSingleLine(command);
    if (!access.can(actor, "rcon.any", server))
      checkListed(command, this.#listed(actor, server), server.game);
  }

  /** The listed commands that the actor may run somewhere, for suggestions. */
  suggestions(actor: Actor): string[] {
    const servers = this.deps.access.serversFor(actor, "rcon.run");
    return [...new Set(servers.flatMap((server) => this.#listed(actor, server)))];
  }

  #listed(actor: Actor, server: GameServer): string[] {
    const groups = this.deps.access.groupsOn(actor, server);
    return groups.filter((group) => grants([group], "rcon.run")).flatMap(({ rconCommands }) => rconCommands);
  }
}
