import { pageOf } from "../../src/core/page.ts";
import { code, inline, literal } from "../../src/discord/markdown.ts";
import { COLORS } from "../../src/discord/message.ts";
import { command } from "../../src/dispatch/command.ts";
import { listSome, plural, truncate } from "../../src/formats/text.ts";
import { type ModRules, startBlockers } from "../../src/games/schedule1/policy.ts";
import type { ModStatus } from "../../src/services/mods/mods.ts";
import { server } from "./options.ts";

export function startWarning(rules: ModRules): string[] {
  const blockers = inline(truncate(listSome(startBlockers(rules)), 200));
  return blockers
    ? [`⚠️ **In strict mode the server will not start** until ${blockers} has a pin: /mods pin.`]
    : [];
}

/** What may make the running server differ from its files, or keep it from starting. */
export function notesOn({ rules, warnings, needsRestart }: ModStatus): string[] {
  return [
    ...(needsRestart
      ? ["🔁 **A restart is needed**: until then the server goes by its earlier policy."]
      : []),
    ...startWarning(rules),
    ...warnings.slice(0, 3).map((warning) => `⚠️ ${literal(warning)}`),
  ];
}

function linesOf({ companions, approvals, denied }: ModRules): string[] {
  const named = (text: string): string => code(truncate(text, 70));
  return [
    ...companions.map(
      ({ modId, required, minVersion, pinnedSha256 }) =>
        `${required ? "Required" : "Optional"} companion ${named(modId)}${minVersion && ` from ${named(minVersion)}`}, ${plural(pinnedSha256.length, "pin")}`,
    ),
    ...approvals.map(
      ({ modId, displayName, pinnedSha256 }) =>
        `Approved ${named(modId || displayName)}, ${plural(pinnedSha256.length, "pin")}`,
    ),
    ...Object.entries(denied).flatMap(([by, values]) => values.map((each) => `Denied ${by} ${named(each)}`)),
  ];
}

export const list = command({
  name: "list",
  description: "Show companions, approvals, deny lists and whether a restart is needed",
  permission: "mods.view",
  effect: "reads",
  paged: true,
  options: { server },
  async run({ actor, args, page: wanted }, { mods }) {
    const status = await mods.status(actor, args.server);
    const { enabled, strict, allowUnpaired, blockRisky } = status.rules;
    const page = pageOf(linesOf(status.rules), wanted, 15);
    const switches = {
      Verification: enabled,
      "Strict mode": strict,
      "Client-only mods": allowUnpaired,
      "Blocking of known risky mods": blockRisky,
    };
    const lines = page.total === 0 ? ["No mod is required, approved or denied."] : page.items;
    const embed = {
      title: `Client mods on ${inline(status.server.name)}`,
      description: [...notesOn(status), ...lines].join("\n"),
      fields: Object.entries(switches).map(([name, on]) => ({
        name,
        value: on ? "On" : "Off",
        inline: true,
      })),
      color: COLORS.neutral,
    };
    return { embeds: [embed], page };
  },
});
