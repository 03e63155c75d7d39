import { SHA256 } from "../../src/config/panel/mods.ts";
import { defineOption, invalid, matching, type Option, option } from "../../src/dispatch/option.ts";
import type { ModRules } from "../../src/games/schedule1/policy.ts";
import { runsMods } from "../../src/services/mods/mods.ts";

export const server: Option<string | undefined> = option
  .text("Which Schedule I server", {
    max: 100,
    complete: ({ actor, guard, typed }, { access }) =>
      matching(
        access
          .serversFor(actor, guard)
          .filter(runsMods)
          .map(({ id }) => ({ name: id, value: id })),
        typed,
      ),
  })
  .optional();

export function checkedHash(text: string, name: string): string {
  if (SHA256.test(text.trim())) return text.trim().toLowerCase();
  throw invalid(name, "must be a SHA-256 hash of 64 hex digits.");
}

export const hash: Option<string> = defineOption({
  type: "string",
  description: "The SHA-256 of the mod's DLL",
  parse: (raw, name) => checkedHash(String(raw), name),
});

/** Text that is completed from the server's policy. */
export function known(description: string, namesIn: (rules: ModRules) => readonly string[]): Option<string> {
  return option.text(description, {
    async complete({ actor, typed, options }, { mods }) {
      const { rules } = await mods.status(actor, options.server ? String(options.server) : undefined);
      return matching(
        namesIn(rules).map((name) => ({ name, value: name })),
        typed,
      );
    },
  });
}
