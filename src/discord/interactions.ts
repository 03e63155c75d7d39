import { type BaseMessageOptions, type Interaction, MessageFlags } from "discord.js";
import { SECOND } from "../core/clock.ts";
import type { Dispatcher, Manner, Outcome } from "../dispatch/dispatcher.ts";
import { toPayload } from "./limits.ts";
import type { Message } from "./message.ts";
import { type Answerable, actorOf, invocationOf, requestOf } from "./requests.ts";

/** Of Discord's three seconds, this leaves two for the way there and back. */
const DIRECT_ANSWER = SECOND;
const PRIVATE = { flags: MessageFlags.Ephemeral } as const;

function optionsOf(message: Message): BaseMessageOptions {
  const { content, embeds, components, files, allowed_mentions } = toPayload(message);
  const { roles = [], users = [] } = allowed_mentions;
  return {
    ...{ content, embeds, components },
    files: files.map(({ name, data }) => ({ name, attachment: data })),
    allowedMentions: { parse: [], roles, users },
  };
}

/** A form that a command opened has no message to replace. */
function hasMessage(interaction: Answerable): boolean {
  return interaction.isMessageComponent() || (interaction.isModalSubmit() && interaction.isFromMessage());
}

async function acknowledge(interaction: Answerable, manner: Manner): Promise<void> {
  if (manner.updates && !interaction.isChatInputCommand()) await interaction.deferUpdate();
  else await interaction.deferReply(manner.private ? PRIVATE : {});
}

/** A refusal is for the caller alone, and never replaces the message that holds the button. */
async function answer(interaction: Answerable, manner: Manner, { reply, error }: Outcome): Promise<void> {
  const options = optionsOf(reply);
  if (interaction.deferred) {
    if (manner.updates && error) await interaction.followUp({ ...options, ...PRIVATE });
    else await interaction.editReply({ ...options, attachments: [] });
  } else if (reply.modal && !interaction.isModalSubmit()) {
    await interaction.showModal(reply.modal);
  } else if (manner.updates && !error && "update" in interaction) {
    await interaction.update({ ...options, attachments: [] });
  } else {
    await interaction.reply(manner.private || error ? { ...options, ...PRIVATE } : options);
  }
}

async function respond(interaction: Answerable, dispatcher: Dispatcher): Promise<void> {
  const request = requestOf(interaction);
  const declared = dispatcher.mannerOf(request);
  const manner = { ...declared, updates: declared.updates && hasMessage(interaction) };
  // If this fails, Discord has told the caller that the command failed, so it must not be carried out.
  if (manner.effect === "changes") await acknowledge(interaction, manner);
  const outcome = dispatcher.dispatch(request);
  if (manner.effect === "reads") {
    let timer: NodeJS.Timeout | undefined;
    const slow = new Promise<undefined>((resolve) => {
      timer = setTimeout(() => resolve(undefined), DIRECT_ANSWER);
    });
    const quick = await Promise.race([outcome, slow]).finally(() => clearTimeout(timer));
    if (!quick) await acknowledge(interaction, manner);
  }
  await answer(interaction, manner, await outcome);
}

/** Anyone can invite a public bot, and would be the owner of their own guild, so only one guild is served. */
export async function handleInteraction(
  interaction: Interaction,
  guildId: string | undefined,
  dispatcher: Dispatcher,
): Promise<void> {
  if (interaction.guildId !== guildId) {
    if (interaction.isRepliable())
      await interaction.reply({
        ...optionsOf({ content: "Garrison does not serve this guild." }),
        ...PRIVATE,
      });
  } else if (interaction.isAutocomplete()) {
    const { path, options } = invocationOf(interaction);
    const focused = interaction.options.getFocused(true).name;
    await interaction.respond(await dispatcher.complete(actorOf(interaction), path, focused, options));
  } else if (
    interaction.isChatInputCommand() ||
    interaction.isMessageComponent() ||
    interaction.isModalSubmit()
  ) {
    await respond(interaction, dispatcher);
  }
}
