import { code, inline, stamp } from "../src/discord/markdown.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { formatBytes } from "../src/formats/size.ts";
import { listSome, plural, truncate } from "../src/formats/text.ts";
import type { Backup } from "../src/orchestrator/backup/store.ts";
import { delayOption } from "./options/wipe.ts";
import { filesPreview, whenWords } from "./views/changeover.ts";
import { limitLines } from "./views/limits.ts";
import { listPage } from "./views/lists.ts";
import { begunReply } from "./views/results.ts";

const server = option.server().optional();

const create = command({
  name: "create",
  description: "Save, and back up the world and the plugins while players play",
  permission: "backup.create",
  options: { server, label: option.text("A note to know it by", { max: 80 }).optional() },
  async run({ actor, args }, { backups }) {
    const begun = await backups.create(actor, args.server, args.label);
    return begunReply(`**${inline(begun.server.name)}** is being backed up.`, begun);
  },
});

function lineOf({ id, at, label, files, bytes, inconsistent }: Backup): string {
  const torn = inconsistent.length > 0 ? `, ⚠️ ${inconsistent.length} may be inconsistent` : "";
  return `${code(id)} ${stamp(new Date(at))}: ${inline(truncate(label, 80))} (${plural(files, "file")}, ${formatBytes(bytes)}${torn})`;
}

const list = command({
  name: "list",
  description: "List a server's backups",
  permission: "backup.list",
  effect: "reads",
  paged: true,
  options: { server },
  async run({ actor, args, page }, services) {
    const { server, backups } = await services.backups.list(actor, args.server);
    const title = `${plural(backups.length, "backup")} of ${inline(server.name)}`;
    const empty = "There are none. /backup create makes one.";
    return listPage({ title, items: backups, lineOf, empty, perPage: 12 }, page);
  },
});

const restore = previewed({
  name: "restore",
  description: "Bring back the files of a backup",
  permission: "backup.restore",
  options: {
    backup: option.text("Its id in /backup list, or latest", {
      max: 40,
      async complete({ actor, typed, options }, services) {
        const { backups } = await services.backups.list(actor, options.server?.toString());
        return matching(
          backups.map(({ id, label }) => ({ name: truncate(`${id} ${label}`, 100), value: id })),
          typed,
        );
      },
    }),
    server,
    part: option
      .choice("Only the world, or only the plugins with their configs and data", ["all", "world", "plugins"])
      .optional(),
    in: delayOption,
  },
  async preview({ actor, args }, { backups }) {
    const { plan, server, backup, difference } = await backups.planRestore(actor, args);
    const lines = [
      `${whenWords(plan.moment)} and a backup of what is there now, the server goes back to ${stamp(new Date(backup.at))}.`,
      "**What has changed since is set aside.** Bans and admins stay as they are now.",
      ...(backup.inconsistent.length > 0
        ? [`⚠️ These may be inconsistent: ${inline(listSome(backup.inconsistent))}`]
        : []),
      ...limitLines(server, "goingBack", "confirmedExit"),
    ];
    const lists = [
      { heading: "Brought back", files: difference.back },
      { heading: "Set aside", files: difference.extra.map((path) => ({ path })) },
    ];
    return { plan, message: filesPreview(`Restore ${server.name} from ${backup.id}?`, lines, lists) };
  },
  async confirm({ actor, plan }, { backups }) {
    const begun = await backups.restore(actor, plan);
    return begunReply(
      `**${inline(begun.server.name)}** is restored ${stamp(begun.operation.dueAt, "R")}.`,
      begun,
    );
  },
});

export const backup = group({
  name: "backup",
  description: "Back up and restore servers",
  subcommands: [create, list, restore],
});
