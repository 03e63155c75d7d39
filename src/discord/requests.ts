import type {
  Attachment,
  AutocompleteInteraction,
  ChatInputCommandInteraction,
  CommandInteractionOption,
  Interaction,
  MessageComponentInteraction,
  ModalSubmitInteraction,
} from "discord.js";
import type { Actor } from "../core/actor.ts";
import { MINUTE } from "../core/clock.ts";
import { Refusal } from "../core/refusal.ts";
import type { Request } from "../dispatch/dispatcher.ts";
import type { RawValue, Upload } from "../dispatch/option.ts";
import type { Invocation } from "../dispatch/parse.ts";

export type Answerable = ChatInputCommandInteraction | MessageComponentInteraction | ModalSubmitInteraction;

/** The roles come with each interaction, so one that was taken away counts at once. */
export function actorOf({
  user,
  member,
  guild,
  guildId,
}: Pick<Interaction, "user" | "member" | "guild" | "guildId">): Actor {
  const held = Array.isArray(member?.roles) ? member.roles : (member?.roles.cache.keys() ?? []);
  // The guild's id is also the id of its @everyone role.
  const roles = [...held, guildId ?? ""];
  return { kind: "discord", id: user.id, name: user.username, roles, owner: guild?.ownerId === user.id };
}

export function uploadOf({ name, size, url }: Attachment): Upload {
  return {
    name,
    size,
    async read() {
      const response = await fetch(url, { signal: AbortSignal.timeout(MINUTE) }).catch(() => undefined);
      if (response?.ok) return Buffer.from(await response.arrayBuffer());
      throw new Refusal("unavailable", `${name} could not be fetched from Discord. Attach it again.`);
    },
  };
}

export function invocationOf({
  commandName,
  options,
}: ChatInputCommandInteraction | AutocompleteInteraction): Invocation {
  const words = [commandName];
  let given: readonly CommandInteractionOption[] = options.data;
  for (let [first] = given; first && first.type <= 2; [first] = given) {
    words.push(first.name);
    given = first.options ?? [];
  }
  const entries = given.map(({ name, value = "", attachment }): [string, RawValue] => [
    name,
    attachment ? uploadOf(attachment) : value,
  ]);
  return { path: words.join(" "), options: Object.fromEntries(entries) };
}

export function requestOf(interaction: Answerable): Request {
  const base = { id: interaction.id, actor: actorOf(interaction) };
  if (interaction.isChatInputCommand()) return { ...base, ...invocationOf(interaction) };
  const { customId } = interaction;
  if (!interaction.isModalSubmit())
    return { ...base, customId, values: interaction.isAnySelectMenu() ? interaction.values : [] };
  const entered = interaction.fields.fields.map((field, name) => [
    name,
    "value" in field ? field.value : field.values.join(","),
  ]);
  return { ...base, customId, fields: Object.fromEntries(entered) };
}
