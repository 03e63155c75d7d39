import { isDeepStrictEqual } from "node:util";
import { type REST, Routes } from "discord.js";
import { type Command, leavesOf } from "../dispatch/command.ts";
import type { Option } from "../dispatch/option.ts";
import type { Messages } from "../messages/messages.ts";
import { type Definition, localised } from "./localisation.ts";

const TYPES = {
  string: 3,
  integer: 4,
  boolean: 5,
  user: 6,
  channel: 7,
  role: 8,
  number: 10,
  attachment: 11,
} as const;
const TEXT_CHANNELS = [0, 5, 10, 11, 12];

function defineOption(
  name: string,
  { type, description, required, choices, min, max, complete }: Option<unknown>,
): Definition {
  return {
    ...{ type: TYPES[type], name, description, required },
    ...(type === "string" ? { max_length: max } : { min_value: min, max_value: max }),
    choices: choices?.map((choice) => ({ name: choice, value: choice })),
    autocomplete: complete && true,
    channel_types: type === "channel" ? TEXT_CHANNELS : undefined,
  };
}

function define(command: Command): Definition {
  const { name, description } = command;
  if ("subcommands" in command)
    return { type: 2, name, description, options: command.subcommands.map(define) };
  const options = Object.entries(command.options).sort(
    ([, a], [, b]) => Number(b.required) - Number(a.required),
  );
  return { type: 1, name, description, options: options.map(([key, option]) => defineOption(key, option)) };
}

export function definitionsOf(
  commands: readonly Command[],
  hideStaffCommands: boolean,
  messages: Messages,
  warn: (fault: string) => void = () => undefined,
): Definition[] {
  const definitions = commands.map((command) => {
    const hidden = hideStaffCommands && leavesOf([command]).every(([, leaf]) => leaf.permission !== "public");
    return { ...define(command), type: 1, default_member_permissions: hidden ? "0" : null };
  });
  return localised(definitions, messages, warn);
}

const COMPARED = [
  ...[
    "type",
    "name",
    "name_localizations",
    "description",
    "description_localizations",
    "default_member_permissions",
    "required",
  ],
  ...["value", "autocomplete", "channel_types", "max_length", "min_value", "max_value"],
];

/** Discord adds ids to what it was sent, and leaves out whatever is false or empty. */
function essence(definition: Definition): unknown {
  return {
    settings: COMPARED.map((key) => definition[key] ?? false),
    parts: (definition.options ?? definition.choices ?? []).map(essence),
  };
}

function essenceByName(definitions: readonly Definition[]): Map<string, unknown> {
  return new Map(definitions.map((definition) => [definition.name, essence(definition)]));
}

/** Compares with what the guild has, which also mends commands that were lost with a kick. Returns whether it wrote. */
export async function register(
  rest: REST,
  applicationId: string,
  guildId: string,
  definitions: readonly Definition[],
): Promise<boolean> {
  const route = Routes.applicationGuildCommands(applicationId, guildId);
  const current = (await rest.get(route, {
    query: new URLSearchParams({ with_localizations: "true" }),
  })) as Definition[];
  if (isDeepStrictEqual(essenceByName(current), essenceByName(definitions))) return false;
  await rest.put(route, { body: definitions });
  return true;
}
