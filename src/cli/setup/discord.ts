import { type APIApplication, type APIRole, type APITextChannel, type REST, Routes } from "discord.js";
import type { Environment } from "../../config/environment.ts";
import { messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import { BAD_TOKEN, createRest, inviteLink, statusOf } from "../../discord/rest.ts";
import type { Answers } from "./answers.ts";
import type { Choice, Questions } from "./questions.ts";

interface Bot {
  readonly token: string;
  readonly rest: REST;
  readonly application: APIApplication;
}

const CHANNELS = {
  staffLog: "Which is the private channel for progress and alerts?",
  announcements: "Which is for announcements?",
  chat: "Which is to show game chat?",
} as const;

/** Enough to keep order, and nothing that takes a server down or runs code. */
const MODERATOR_RIGHTS = ["moderation.*", "server.say", "restart.status"];

async function verify(typed: string, { discordApiUrl }: Environment): Promise<Bot> {
  const token = typed.replace(/^Bot\s+/i, "");
  const rest = /^[\w.-]+$/.test(token) ? createRest({ discordToken: token, discordApiUrl }) : undefined;
  if (!rest) throw new Refusal("invalid_input", "That is no bot token. Copy it again from the Bot page.");
  const application = await rest.get(Routes.currentApplication()).catch((error: unknown) => {
    throw new Refusal(
      "unavailable",
      statusOf(error) === 401 ? BAD_TOKEN : `Discord cannot be reached: ${messageOf(error)}`,
    );
  });
  return { token, rest, application: application as APIApplication };
}

async function pickGuild({ rest, application }: Bot, questions: Questions): Promise<string | undefined> {
  console.log(
    `The token is ${application.name}'s. Invite it to your Discord server with:\n  ${inviteLink(application.id)}`,
  );
  const list = async (): Promise<Choice[]> => (await rest.get(Routes.userGuilds())) as Choice[];
  let guilds = await list();
  if (guilds.length === 0) {
    await questions.ask("Press Enter once you have.", String);
    guilds = await list();
  }
  if (guilds.length <= 1) {
    console.log(
      guilds[0]
        ? `It is in ${guilds[0].name}.`
        : "It is in no Discord server yet. Set discord.guildId later.",
    );
    return guilds[0]?.id;
  }
  questions.show(guilds);
  return questions.pick("Which Discord server is Garrison to serve?", guilds);
}

export async function askDiscord(
  questions: Questions,
  environment: Environment,
  { settings, secrets }: Answers,
): Promise<void> {
  const known =
    environment.discordToken && (await verify(environment.discordToken, environment).catch(() => undefined));
  if (!known)
    console.log(
      "Make an application at https://discord.com/developers/applications, and copy the token from its Bot page.",
    );
  const bot =
    known ||
    (await questions.ask("Bot token (it is not shown):", (typed) => verify(typed, environment), true));
  if (!bot) return;
  if (!known) secrets.DISCORD_TOKEN = bot.token;
  const guildId = await pickGuild(bot, questions);
  if (!guildId) return;
  settings["discord.guildId"] = guildId;

  const channels = ((await bot.rest.get(Routes.guildChannels(guildId))) as APITextChannel[])
    .filter(({ type }) => [0, 5].includes(type))
    .map(({ id, name }) => ({ id, name: `#${name}` }));
  questions.show(channels);
  for (const [role, question] of channels.length > 0 ? Object.entries(CHANNELS) : []) {
    const id = await questions.pick(question, channels);
    if (id) settings[`discord.channels.${role}`] = id;
  }

  const roles = ((await bot.rest.get(Routes.guildRoles(guildId))) as APIRole[]).filter(
    ({ id, managed }) => id !== guildId && !managed,
  );
  questions.show(roles);
  const groups = [
    ["admin", "Which role may do everything?", ["*"]],
    ["moderator", "Which role moderates?", MODERATOR_RIGHTS],
  ] as const;
  for (const [group, question, allow] of roles.length > 0 ? groups : []) {
    const id = await questions.pick(question, roles);
    if (id) Object.assign(settings, { [`staff.${group}.roles`]: [id], [`staff.${group}.allow`]: [...allow] });
  }
}
