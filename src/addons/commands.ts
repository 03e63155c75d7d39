import { type Guard, PERMISSIONS } from "../core/permissions.ts";
import { literal } from "../discord/markdown.ts";
import { type Command, command, type Options } from "../dispatch/command.ts";
import { option } from "../dispatch/option.ts";
import type { Audit } from "../services/audit/audit.ts";
import type { AddonCommand, Message } from "./api.ts";
import type { Shield } from "./shield.ts";

const NAME = /^[a-z][a-z0-9_-]{0,31}$/;
const LARGEST_DEFINITION = 8000;

export function checkedGuard(guard: Guard = "addons.use"): Guard {
  if (guard === "public" || Object.hasOwn(PERMISSIONS, guard)) return guard;
  throw new Error(`there is no permission "${guard}"`);
}

function fits(text: unknown): boolean {
  return typeof text === "string" && text.trim() !== "" && text.length <= 100;
}

/** Discord takes a guild's commands all at once, so one that it refuses would cost every other. */
function checkForDiscord(name: string, description: string, options: Options): void {
  const parts = [
    { name, description, choices: [] },
    ...Object.entries(options).map(([key, each]) => ({ ...each, name: key })),
  ];
  for (const { name: own, description: about, choices = [] } of parts) {
    if (!NAME.test(own ?? ""))
      throw new Error(`"${own}" is not up to 32 lower-case letters, digits, - and _`);
    if (!fits(about)) throw new Error(`"${own}" needs a description of up to 100 characters`);
    if (choices.length > 25 || !choices.every(fits))
      throw new Error(`"${own}" has more than 25 choices, or too long a one`);
  }
  const texts = parts.flatMap(({ choices = [], ...part }) => [
    part.name,
    part.description,
    ...choices,
    ...choices,
  ]);
  if (parts.length > 26 || texts.join("").length > LARGEST_DEFINITION)
    throw new Error(`/${name} has too many options`);
  const badLength = Object.values(options).some(
    ({ type, max = 1 }) => type === "string" && !(max >= 1 && max <= 6000),
  );
  if (badLength) throw new Error(`a text option of /${name} has a max outside 1 to 6000`);
}

export function commandOf(spec: AddonCommand, shield: Shield, audit: Audit): Command {
  const { name, description, perServer } = spec;
  const permission = checkedGuard(spec.permission);
  if (perServer && spec.options?.server) throw new Error(`/${name} gets its option "server" from perServer`);
  const options: Options = { ...spec.options, ...(perServer ? { server: option.server().optional() } : {}) };
  checkForDiscord(name, description, options);
  return command({
    ...{ name, description, permission, options },
    async run({ actor, args }, { access }) {
      const server = perServer
        ? (await access.pick(actor, permission, args.server as string | undefined)).id
        : undefined;
      const run = (): Promise<string | Message> =>
        shield.run(() => spec.run({ member: actor, args, server }));
      const entry = { actor, action: permission, server, detail: `/${name}` };
      const reply = await (permission === "public" ? run() : audit.around(entry, run));
      return reply && typeof reply === "object" ? reply : { content: literal(String(reply ?? "Done.")) };
    },
  });
}
