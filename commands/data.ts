import { pageOf } from "../src/core/page.ts";
import { code, codeBlock, inline, stamp } from "../src/discord/markdown.ts";
import { COLORS } from "../src/discord/message.ts";
import { command, group, previewed, type Reply } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { findKey } from "../src/formats/json/keys.ts";
import { maskedFile } from "../src/formats/json/masking.ts";
import { formatBytes } from "../src/formats/size.ts";
import { plural, truncate } from "../src/formats/text.ts";
import { type DataEntry, isProtobuf, NO_PLUGIN } from "../src/services/plugin-files/data-files.ts";
import {
  keyOption,
  likelyServer,
  pluginOption,
  soFarOf,
  VALUE_OPTIONS,
  versionOption,
} from "./options/plugin.ts";
import { applyFilePlan, exportView, historyView, proposalView, valueView } from "./views/json.ts";
import { listPage } from "./views/lists.ts";

function spelled({ path, kind }: DataEntry): string {
  return kind === "folder" ? `${path}/` : path;
}

const file = option.text("Its path in the data folder, such as Kits/kits_data", {
  async complete(typing, services) {
    const { actor, typed } = typing;
    const server = likelyServer(soFarOf(typing), services);
    const entries = await services.dataFiles.list(actor, server, typed.slice(0, typed.lastIndexOf("/") + 1));
    return matching(
      entries.map(spelled).map((name) => ({ name, value: name })),
      typed,
    );
  },
});
const key = keyOption("A dotted path, such as Players.0.Name", async ({ actor, server, given }, services) => {
  const found = await services.dataFiles.locate(actor, { file: given("file") ?? "", server });
  return (await services.jsonFiles.read(actor, found)).root;
});
const plugin = pluginOption(`The plugin that uses the file, which is unloaded meanwhile, or ${NO_PLUGIN}`);
const server = option.server().optional();
const READS = { permission: "data.view", effect: "reads" } as const;
const EDITS = { permission: "data.edit", confirm: applyFilePlan } as const;

function cutOff({ lines, complete }: { lines: string[]; complete: boolean }): string {
  return complete ? "" : ` Only its first ${plural(lines.length, "line")} are shown.`;
}

function protobufView(path: string, read: { lines: string[]; complete: boolean }, wanted: number): Reply {
  const page = pageOf(read.lines, wanted, 25);
  const description = codeBlock(page.items.map((line) => truncate(line, 80)).join("\n") || "It is empty.");
  const footer = {
    text: `Protobuf numbers its fields, and does not name them. It is read-only.${cutOff(read)}`,
  };
  return { embeds: [{ title: inline(path), description, footer, color: COLORS.neutral }], page };
}

export const data = group({
  name: "data",
  description: "Read and change plugins' data files",
  subcommands: [
    command({
      ...READS,
      name: "list",
      description: "List the data folder, or a folder in it",
      paged: true,
      options: { folder: { ...file.optional(), description: "A folder in it" }, server },
      async run({ actor, args, page }, { dataFiles }) {
        const items = await dataFiles.list(actor, args.server, args.folder);
        const lineOf = (entry: DataEntry): string =>
          code(spelled(entry)) +
          (entry.kind === "file" ? ` ${formatBytes(entry.size)}, ${stamp(entry.modifiedAt, "R")}` : "");
        return listPage(
          {
            title: `${plural(items.length, "entry", "entries")} in ${args.folder ? inline(truncate(args.folder, 120)) : "the data folder"}`,
            items,
            lineOf,
          },
          page,
        );
      },
    }),
    command({
      ...READS,
      name: "get",
      description: "Show a data file, or one key of it",
      paged: true,
      options: { file, key: key.optional(), server },
      async run({ actor, args, page }, { dataFiles, jsonFiles, serverName }) {
        const found = await dataFiles.locate(actor, args);
        if (isProtobuf(found))
          return protobufView(found.path, await dataFiles.readProtobuf(actor, found), page);
        const { root } = await jsonFiles.read(actor, found);
        return valueView(
          found,
          serverName(found.server),
          args.key === undefined ? root : findKey(root, args.key),
          page,
        );
      },
    }),
    command({
      ...READS,
      name: "export",
      description: "Get a data file, with its secrets masked",
      options: { file, server },
      async run({ actor, args }, { dataFiles, jsonFiles }) {
        const found = await dataFiles.locate(actor, args);
        if (!isProtobuf(found))
          return exportView(found, await maskedFile((await jsonFiles.read(actor, found)).root));
        const read = await dataFiles.readProtobuf(actor, found);
        return exportView(found, Buffer.from(read.lines.join("\n")), cutOff(read));
      },
    }),
    previewed({
      ...EDITS,
      name: "set",
      description: "Change one value while its plugin is unloaded",
      options: { file, key, value: VALUE_OPTIONS.value, plugin, raw: VALUE_OPTIONS.raw, server },
      preview: async ({ actor, args }, { dataFiles, jsonFiles }) =>
        proposalView(await jsonFiles.planTyped(actor, await dataFiles.locateToEdit(actor, args), args)),
    }),
    previewed({
      ...EDITS,
      name: "remove",
      description: "Take out a key or an item while its plugin is unloaded",
      options: { file, key, plugin, server },
      preview: async ({ actor, args }, { dataFiles, jsonFiles }) =>
        proposalView(await jsonFiles.planRemoval(actor, await dataFiles.locateToEdit(actor, args), args.key)),
    }),
    command({
      ...READS,
      name: "history",
      description: "List what a data file was before and after each change from here",
      paged: true,
      options: { file, server },
      async run({ actor, args, page }, { dataFiles, jsonFiles, serverName }) {
        const found = await dataFiles.locate(actor, args);
        return historyView(
          `${found.path} on ${serverName(found.server)}`,
          await jsonFiles.history(actor, found),
          page,
        );
      },
    }),
    previewed({
      ...EDITS,
      name: "rollback",
      description: "Go back to an earlier version of a whole data file",
      options: { file, version: versionOption("Its number in the history"), plugin, server },
      preview: async ({ actor, args }, { dataFiles, jsonFiles }) =>
        proposalView(
          await jsonFiles.planRollback(actor, await dataFiles.locateToEdit(actor, args), args.version),
        ),
    }),
  ],
});
