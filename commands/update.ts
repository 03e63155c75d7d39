import { pageOf } from "../src/core/page.ts";
import { inline, stamp } from "../src/discord/markdown.ts";
import { COLORS } from "../src/discord/message.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { truncate } from "../src/formats/text.ts";
import { FRAMEWORK_NAMES } from "../src/games/rust/framework.ts";
import { describeUpdate } from "../src/orchestrator/update/updating.ts";
import type { Versions } from "../src/services/updates/checker.ts";
import type { Standing } from "../src/services/updates/policy.ts";
import type { Report } from "../src/services/updates/updates.ts";
import { delayOption } from "./options/wipe.ts";
import { filesPreview, whenWords, wipeLines } from "./views/changeover.ts";
import { limitLines } from "./views/limits.ts";
import { begunReply } from "./views/results.ts";

const MONTHLY = "This is the monthly update, which starts a fresh world.";

function standingLine(
  name: string,
  { state, installed, fault }: Standing<unknown>,
  latest: string | undefined,
): string {
  const words = {
    current: "current",
    newer: `**${latest} is newer**`,
    unknown: `unknown. ${inline(truncate(fault ?? "", 200))}`,
  };
  return `${[name, installed].filter(Boolean).join(" ")}: ${words[state]}`;
}

function reportLines({
  findings: { game, framework },
  decision,
  auto,
  schemeFault,
  server,
}: Report): string[] {
  const verb = auto ? "Automatic updates will" : "Automatic updates are off. They would";
  const outcome =
    decision.action === "install"
      ? `${verb} install ${describeUpdate(decision)}. ${decision.monthly ? MONTHLY : ""}`
      : decision.why;
  const restarts =
    (!server.host || server.host.limits.power) && framework?.name === "oxide" && framework.state === "newer";
  return [
    standingLine("Build", game, game.latest?.id),
    ...(framework
      ? [standingLine(FRAMEWORK_NAMES[framework.name], framework, framework.latest?.version)]
      : []),
    ...(schemeFault ? [`⚠️ ${inline(truncate(schemeFault, 250))}`] : []),
    inline(truncate(restarts ? `${verb} restart it.` : outcome, 300)),
  ];
}

const check = command({
  name: "check",
  description: "Look for updates and say what would be done, as a dry run",
  permission: "update.check",
  effect: "reads",
  paged: true,
  options: { server: option.server({ all: true }).optional() },
  async run({ actor, args, page: wanted }, { updates }) {
    const page = pageOf(await updates.check(actor, args.server), wanted, 4);
    const embeds = page.items.map((report) => ({
      title: inline(report.server.name),
      description: reportLines(report).join("\n"),
      color: report.decision.action === "none" ? COLORS.neutral : COLORS.warning,
    }));
    return { embeds, page };
  },
});

const now = previewed({
  name: "now",
  description: "Download what is new while players play, then restart into it",
  permission: "update.start",
  options: {
    server: option.server().optional(),
    in: delayOption,
    override: option.boolean("Do not wait for a framework release that is made for the build").optional(),
  },
  async preview({ actor, args }, { updates }) {
    const { plan, server, inspection } = await updates.plan(actor, args);
    const { update, moment } = plan;
    const lines = [
      ...(server.host?.limits.staging
        ? [
            `${whenWords(moment)} and a backup, the server restarts into **${inline(describeUpdate(update))}**.`,
          ]
        : [
            `Garrison downloads **${inline(describeUpdate(update))}** and makes a backup while players play.`,
            `${whenWords(moment)}, it swaps the files. If the server does not come up, they are put back.`,
          ]),
      ...limitLines(server, "staging", "goingBack", "confirmedExit"),
      ...(update.override ? ["**The framework may not fit this build.**"] : []),
      ...(update.monthly
        ? [`**${update.wipe ? MONTHLY : "This is likely the monthly update, which starts a fresh world."}**`]
        : []),
      ...(update.wipe && inspection ? wipeLines(update.wipe, inspection) : []),
    ];
    return {
      plan,
      message: filesPreview(
        `Update ${server.name}?`,
        lines,
        inspection && [{ heading: "Set aside", files: inspection.going }],
      ),
    };
  },
  async confirm({ actor, plan }, { updates }) {
    const begun = await updates.begin(actor, plan);
    return begunReply(
      `**${inline(begun.server.name)}** updates ${stamp(begun.operation.dueAt, "R")} at the earliest.`,
      begun,
    );
  },
});

const auto = command({
  name: "auto",
  description: "Show or switch automatic updates",
  permission: "update.auto",
  options: { server: option.server().optional(), enabled: option.boolean("Whether they are on").optional() },
  async run({ actor, args }, { updates }) {
    const { server, auto } = await updates.auto(actor, args.server, args.enabled);
    return { content: `Automatic updates of **${inline(server.name)}** are ${auto ? "on" : "off"}.` };
  },
});

function versionWords({ build, protocol, running }: Versions): string {
  const framework =
    running &&
    (running.framework === "vanilla"
      ? "vanilla"
      : `${FRAMEWORK_NAMES[running.framework]} ${running.version ?? ""}`);
  return inline(
    [build && `build ${build.id}`, protocol && `protocol ${protocol}`, framework ?? "not up"]
      .filter(Boolean)
      .join(", "),
  );
}

const version = command({
  name: "version",
  description: "Show the build, the protocol and the framework",
  permission: "update.check",
  effect: "reads",
  paged: true,
  options: { server: option.server({ all: true }).optional() },
  async run({ actor, args, page: wanted }, { updates }) {
    const page = pageOf(await updates.versions(actor, args.server), wanted, 12);
    return {
      content: page.items
        .map((each) => `**${inline(truncate(each.server.name, 50))}**: ${versionWords(each)}`)
        .join("\n"),
      page,
    };
  },
});

export const update = group({
  name: "update",
  description: "Update the game and its framework",
  subcommands: [check, now, auto, version],
});
