import { pageOf } from "../src/core/page.ts";
import { code, inline } from "../src/discord/markdown.ts";
import { COLORS } from "../src/discord/message.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { plural, truncate } from "../src/formats/text.ts";
import type { Stat } from "../src/games/rust/patrol-signal.ts";
import { playerOption } from "./options/player.ts";
import { previewOf } from "./views/preview.ts";
import { textReply } from "./views/results.ts";

const server = option.server().optional();
const PAGE_SIZE = 4;

function statLine({ name, value, inherited }: Stat): string {
  return inline(
    `${name}: ${value === undefined ? "inherited" : `${value}${inherited ? " (inherited)" : ""}`}`,
  );
}

const tiers = command({
  name: "tiers",
  description: "Show each tier's helicopter, and what is wrong with its skins",
  permission: "patrol.view",
  effect: "reads",
  paged: true,
  options: { server },
  async run({ actor, args, page: wanted }, { patrol }) {
    const config = await patrol.tiers(actor, args.server);
    const page = pageOf(config.tiers, wanted, PAGE_SIZE);
    const fields = page.items.map((tier) => ({
      name: inline(truncate(tier.name, 60)),
      value: truncate(
        [
          `${tier.code ? code(tier.code) : "No code"}, skin ${inline(tier.skin)}`,
          ...tier.profile.map(statLine),
        ].join("\n"),
        900,
      ),
    }));
    const description = truncate(config.warnings.map((warning) => `⚠️ ${inline(warning)}`).join("\n"), 1500);
    const title = plural(page.total, "patrol tier");
    return {
      embeds: [
        {
          title,
          fields,
          ...(description && { description }),
          color: description ? COLORS.warning : COLORS.neutral,
        },
      ],
      page,
    };
  },
});

const give = command({
  name: "give",
  description: "Give a player signals that call a patrol helicopter",
  permission: "patrol.give",
  options: {
    player: playerOption(),
    tier: option
      .text("Its code or skin, if not the base signal", {
        max: 40,
        async complete({ actor, typed, options }, { patrol }) {
          const config = await patrol.tiers(actor, options.server?.toString(), "patrol.give");
          const usable = config.tiers
            .filter(({ allowed }) => allowed)
            .map((tier) => ({ ...tier, value: tier.code || tier.skin }));
          return matching(
            usable.map(({ name, value }) => ({ name: truncate(`${name} (${value})`, 100), value })),
            typed,
          );
        },
      })
      .optional(),
    amount: option.integer("How many", { min: 1, max: 100 }).optional(),
    server,
  },
  async run({ actor, args }, { patrol }) {
    const { player, answer } = await patrol.give(actor, args);
    const asked = `Asked the plugin to give **${inline(player.name)}** ${plural(args.amount ?? 1, "signal")}. It answered:`;
    return textReply(asked, answer || "nothing", "answer.txt");
  },
});

const reset = previewed({
  name: "reset",
  description: "Empty the plugin's leaderboard",
  permission: "patrol.reset",
  options: { server },
  async preview({ actor, args }, { access }) {
    const { id, name } = await access.pick(actor, "patrol.reset", args.server);
    const message = previewOf(`Empty the patrol leaderboard of ${name}?`, ["Garrison has no copy of it."]);
    return { message, plan: { server: id } };
  },
  confirm: async ({ actor, plan }, { patrol }) =>
    textReply(
      "Asked the plugin to reset it. It answered:",
      (await patrol.resetLeaderboard(actor, plan.server)) || "nothing",
      "answer.txt",
    ),
});

export const patrol = group({
  name: "patrol",
  description: "Manage the signals of SimplePatrolSignal",
  subcommands: [tiers, give, reset],
});
