import {
  DiscordAPIError,
  type REST,
  type RESTGetAPIGuildMemberResult,
  type RESTGetAPIGuildResult,
  Routes,
} from "discord.js";
import { messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";

const UNKNOWN_MEMBER = 10007;
const UNKNOWN_USER = 10013;

/** Asks Discord about one member at a time, which needs no privileged intent. Undefined is "Discord did not say". */
export class Members {
  constructor(
    private readonly deps: {
      readonly rest: REST | undefined;
      readonly guildId: string | undefined;
      readonly log: Logger;
    },
  ) {}

  /** With the guild's id, which is that of its @everyone role. Someone who has left has none at all. */
  async rolesOf(userId: string): Promise<string[] | undefined> {
    const { rest, guildId } = this.deps;
    if (!rest || !guildId) return undefined;
    try {
      const member = (await rest.get(Routes.guildMember(guildId, userId))) as RESTGetAPIGuildMemberResult;
      return [...member.roles, guildId];
    } catch (error) {
      const left =
        error instanceof DiscordAPIError && (error.code === UNKNOWN_MEMBER || error.code === UNKNOWN_USER);
      return left ? [] : this.#unanswered(error);
    }
  }

  async ownerId(): Promise<string | undefined> {
    const { rest, guildId } = this.deps;
    if (!rest || !guildId) return undefined;
    return rest.get(Routes.guild(guildId)).then(
      (guild) => (guild as RESTGetAPIGuildResult).owner_id,
      (error: unknown) => this.#unanswered(error),
    );
  }

  #unanswered(error: unknown): undefined {
    this.deps.log.warn(`Discord could not be asked about a member: ${messageOf(error)}`);
    return undefined;
  }
}
