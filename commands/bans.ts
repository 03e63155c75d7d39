import { inline, stamp } from "../src/discord/markdown.ts";
import type { Message } from "../src/discord/message.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { listSome, plural, truncate } from "../src/formats/text.ts";
import type { ImportPreview, PlannedBan } from "../src/services/ban-lists/ban-import.ts";
import { LARGEST_LIST_MB } from "../src/services/ban-lists/row.ts";
import { serversOption } from "./options/case.ts";
import { casesView } from "./views/cases.ts";
import { previewOf } from "./views/preview.ts";

const SHOWN = 5;

const list = command({
  name: "list",
  description: "List the bans in force, newest first",
  permission: "moderation.bans",
  effect: "reads",
  paged: true,
  options: { server: serversOption },
  async run({ actor, args, page: wanted }, { banLists }) {
    const page = await banLists.list(actor, args.server, wanted);
    return casesView(`${plural(page.total, "ban")} in force`, page);
  },
});

const exportBans = command({
  name: "export",
  description: "Get the bans in force as a file",
  permission: "moderation.bans",
  options: {
    format: option.choice("csv, or cfg for Rust's bans.cfg. The default is csv", ["csv", "cfg"]).optional(),
    server: serversOption,
  },
  async run({ actor, args: { format = "csv", server } }, { banLists }) {
    const { count, text } = await banLists.export(actor, server, format);
    return {
      content: `${plural(count, "ban")} in force.`,
      files: text === "" ? [] : [{ name: `bans.${format}`, data: Buffer.from(text) }],
    };
  },
});

function sampleLine({ id, name, reason, until }: PlannedBan): string {
  return `${id} ${inline(truncate(name, 32))}: ${inline(truncate(reason, 60))} (${until ? `until ${stamp(new Date(until))}` : "permanent"})`;
}

function importView({ plan: { file, bans }, servers, skipped, faults }: ImportPreview): Message {
  const permanent = bans.filter(({ until }) => until === null).length;
  const left = Object.entries(skipped).flatMap(([why, count]) => (count > 0 ? `${count} ${why}` : []));
  const fields = [
    { name: "The first of them", value: bans.slice(0, SHOWN).map(sampleLine).join("\n") },
    { name: "Left out", value: left.join(", ") },
    {
      name: `${plural(faults.length, "line")} cannot be read, and will be left out`,
      value: faults.slice(0, SHOWN).map(inline).join("\n"),
    },
  ];
  const description = `${plural(bans.length, "ban")}, ${permanent} of them permanent, will hold on ${inline(listSome(servers.map(({ name }) => name)))}.`;
  const { embeds = [] } = previewOf(`Import ${file}?`, [description]);
  return {
    embeds: embeds.map((embed) => ({ ...embed, fields: fields.filter(({ value }) => value) })),
    files: faults.length > SHOWN ? [{ name: "unreadable.txt", data: Buffer.from(faults.join("\n")) }] : [],
  };
}

const importBans = previewed({
  name: "import",
  description: "Take over the bans in a bans.cfg or a CSV file",
  permission: "bans.import",
  options: {
    file: option.attachment("A bans.cfg, or a CSV file with a column steam_id", { maxMb: LARGEST_LIST_MB }),
    server: serversOption,
  },
  async preview({ actor, args }, { banImport }) {
    const preview = await banImport.plan(actor, args.file, args.server);
    return { plan: preview.plan, message: importView(preview) };
  },
  async confirm({ actor, plan }, { banImport }) {
    const count = await banImport.run(actor, plan);
    return {
      content: `Imported ${plural(count, "ban")}.${count > 0 ? " Each server takes them now, or when it returns." : ""}`,
    };
  },
});

export const bans = group({
  name: "bans",
  description: "List, import and export bans",
  subcommands: [list, importBans, exportBans],
});
