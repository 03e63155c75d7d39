import {
  type APIApplication,
  type APIGuild,
  type APIGuildMember,
  type APITextChannel,
  type APIUser,
  PermissionFlagsBits,
  type REST,
  Routes,
} from "discord.js";
import type { Config } from "../config/schema.ts";
import { messageOf } from "../core/errors.ts";
import { BAD_TOKEN, inviteLink, NEEDED_PERMISSIONS, statusOf } from "./rest.ts";

export interface Finding {
  readonly subject: string;
  readonly verdict: "ok" | "warning" | "fault";
  readonly text: string;
}

/** Discord's own order: the roles together, then the channel's overwrites for everyone, for roles, and for the member. */
function permissionsIn(
  channel: APITextChannel,
  guild: APIGuild,
  userId: string,
  roles: readonly string[],
): bigint {
  const sum = (sets: readonly string[]): bigint => sets.reduce((all, one) => all | BigInt(one), 0n);
  const base = sum(
    guild.roles.filter(({ id }) => id === guild.id || roles.includes(id)).map((role) => role.permissions),
  );
  if (base & PermissionFlagsBits.Administrator) return -1n;
  return [[guild.id], roles, [userId]].reduce((held, ids) => {
    const overwrites = channel.permission_overwrites?.filter(({ id }) => ids.includes(id)) ?? [];
    return (held & ~sum(overwrites.map(({ deny }) => deny))) | sum(overwrites.map(({ allow }) => allow));
  }, base);
}

function ifRefused(error: unknown): undefined {
  if (statusOf(error) === 403 || statusOf(error) === 404) return undefined;
  throw error;
}

async function checkChannel(
  rest: REST,
  id: string,
  guild: APIGuild,
  bot: APIUser,
  roles: readonly string[],
): Promise<Finding> {
  const subject = `Channel ${id}`;
  const channel = (await rest.get(Routes.channel(id)).catch(ifRefused)) as APITextChannel | undefined;
  const fault = (text: string): Finding => ({ subject, verdict: "fault", text });
  if (channel?.guild_id !== guild.id)
    return fault("The bot cannot see it in the guild. Check the id, and give the bot View Channel there.");
  if (![0, 5, 10, 11, 12].includes(channel.type))
    return fault(`#${channel.name} is not a text channel. Choose another.`);
  const held = permissionsIn(channel, guild, bot.id, roles);
  const missing = Object.entries(NEEDED_PERMISSIONS).flatMap(([name, bit]) =>
    held & bit ? [] : name.replace(/\B[A-Z]/g, " $&"),
  );
  return missing.length > 0
    ? fault(`Give the bot ${missing.join(", ")} in #${channel.name}.`)
    : { subject, verdict: "ok", text: `#${channel.name}` };
}

async function inspect(rest: REST, config: Config): Promise<Finding[]> {
  const bot = (await rest.get(Routes.user())) as APIUser;
  const application = (await rest.get(Routes.currentApplication())) as APIApplication;
  const { guildId, channels } = config.discord;
  const guild = guildId && ((await rest.get(Routes.guild(guildId)).catch(ifRefused)) as APIGuild | undefined);
  const commands =
    guild && (await rest.get(Routes.applicationGuildCommands(application.id, guild.id)).catch(ifRefused));
  if (!guild || !commands) {
    const fault = guildId
      ? `is not in guild ${guildId}, or may not add commands there`
      : "needs discord.guildId in garrison.toml";
    return [
      {
        subject: "Discord",
        verdict: "fault",
        text: `${bot.username} ${fault}. Invite it with ${inviteLink(application.id)}`,
      },
    ];
  }
  const { roles } = (await rest.get(Routes.guildMember(guild.id, bot.id))) as APIGuildMember;
  const everyChannel = [
    channels,
    ...Array.from(config.servers.values(), (server) => server.channels),
  ].flatMap(Object.values);
  const ids = [...new Set(everyChannel)].filter((id) => id !== undefined);
  const strayRoles = [...config.staff].flatMap(([name, group]) =>
    group.roles
      .filter((id) => !guild.roles.some((role) => role.id === id))
      .map(
        (id): Finding => ({
          subject: `Staff group ${name}`,
          verdict: "fault",
          text: `The guild has no role ${id}. Copy the role's id again.`,
        }),
      ),
  );
  return [
    { subject: "Discord", verdict: "ok", text: `${bot.username} is in ${guild.name}.` },
    ...strayRoles,
    ...(await Promise.all(ids.map((id) => checkChannel(rest, id, guild, bot, roles)))),
  ];
}

/** Tests the token, the guild, the staff roles and the channels. It uses no login, and posts nothing. */
export function checkDiscord(rest: REST, config: Config): Promise<Finding[]> {
  return inspect(rest, config).catch((error: unknown): Finding[] => {
    const text =
      statusOf(error) === 401
        ? BAD_TOKEN
        : `It cannot be reached: ${messageOf(error)}. Check the network, and DISCORD_API_URL.`;
    return [{ subject: "Discord", verdict: "fault", text }];
  });
}
