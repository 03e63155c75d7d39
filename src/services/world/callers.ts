import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listSome } from "../../formats/text.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Words } from "../../messages/words.ts";
import { phrase } from "../../messages/words.ts";
import type { Access } from "../access/access.ts";
import type { Links } from "../links/links.ts";
import type { Roster } from "../players/roster.ts";
import type { MemberPreferences } from "../settings/member-preferences.ts";

interface CallersDeps {
  readonly access: Access;
  readonly links: Links;
  readonly roster: Roster;
  readonly messages: Messages;
  readonly preferences: MemberPreferences;
}

/** Works out which player a member is, which server they mean, and which language they read. */
export class Callers {
  constructor(private readonly deps: CallersDeps) {}

  async wordsFor(actor: Actor): Promise<Words> {
    const { language } = await this.deps.preferences.of(actor.id);
    return this.deps.messages.wordsFor({ language });
  }

  async steamIdOf(actor: Actor): Promise<string> {
    const steamId = actor.kind === "token" ? undefined : await this.deps.links.steamIdOf(actor.id);
    if (steamId !== undefined) return steamId;
    throw new Refusal("not_found", phrase("linkNeeded"));
  }

  /** The server that was named, or else the one that the player is on, or else the only one that has the feature. */
  async serverOf(
    actor: Actor,
    typed: string | undefined,
    has: (server: GameServer) => boolean,
    steamId?: string,
  ): Promise<GameServer> {
    const { access, roster } = this.deps;
    const playing = steamId === undefined ? [] : roster.serversOf(steamId).filter(has);
    const [meant, ...others] = playing.length > 0 ? playing : access.serversFor(actor, "public").filter(has);
    if (typed !== undefined || !meant) return access.pick(actor, "public", typed);
    if (others.length === 0) return meant;
    throw new Refusal("invalid_input", (words) =>
      words("serverWhich", {
        servers: listSome(
          [meant, ...others].map(({ id }) => id),
          8,
          words,
        ),
      }),
    );
  }
}
