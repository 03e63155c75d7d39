import { action, command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { findKey } from "../src/formats/json/keys.ts";
import { maskedFile } from "../src/formats/json/masking.ts";
import { RESTORE_VALUES } from "../src/services/plugin-files/config-watch.ts";
import { keyOption, nameOption, VALUE_OPTIONS, versionOption } from "./options/plugin.ts";
import { applyFilePlan, diffView, exportView, historyView, proposalView, valueView } from "./views/json.ts";

const plugin = nameOption("Whose config", ({ actor, server }, { configs }) => configs.names(actor, server));
const key = keyOption(
  "A dotted path, such as Settings.Cooldown",
  async ({ actor, server, given }, services) => {
    const file = await services.configs.locate(actor, { plugin: given("plugin") ?? "", server });
    return (await services.jsonFiles.read(actor, file)).root;
  },
);
const server = option.server().optional();
const READS = { permission: "config.view", effect: "reads", paged: true } as const;

const EDITS = { permission: "config.edit", confirm: applyFilePlan } as const;

export const config = group({
  name: "config",
  description: "Read and change plugins' configs",
  subcommands: [
    command({
      ...READS,
      name: "get",
      description: "Show a plugin's config, or one key of it",
      options: { plugin, key: key.optional(), server },
      async run({ actor, args, page }, { configs, jsonFiles, serverName }) {
        const file = await configs.locate(actor, args);
        const { root } = await jsonFiles.read(actor, file);
        return valueView(
          file,
          serverName(file.server),
          args.key === undefined ? root : findKey(root, args.key),
          page,
        );
      },
    }),
    previewed({
      ...EDITS,
      name: "set",
      description: "Change one value, and reload the plugin",
      options: { plugin, key, ...VALUE_OPTIONS, server },
      preview: async ({ actor, args }, { configs, jsonFiles }) =>
        proposalView(await jsonFiles.planTyped(actor, await configs.locate(actor, args), args)),
    }),
    previewed({
      ...EDITS,
      name: "remove",
      description: "Take out a key or an item. Most plugins then write their default for a key",
      options: { plugin, key, server },
      preview: async ({ actor, args }, { configs, jsonFiles }) =>
        proposalView(await jsonFiles.planRemoval(actor, await configs.locate(actor, args), args.key)),
    }),
    command({
      ...READS,
      name: "history",
      description: "List the earlier versions of a config",
      options: { plugin, server },
      async run({ actor, args, page }, { configs, jsonFiles, serverName }) {
        const file = await configs.locate(actor, args);
        return historyView(
          `${file.path} on ${serverName(file.server)}`,
          await jsonFiles.history(actor, file),
          page,
        );
      },
    }),
    command({
      ...READS,
      name: "diff",
      description: "Show a config's last change, or compare two versions or two servers",
      options: {
        plugin,
        from: versionOption("The older number in its history").optional(),
        to: versionOption("The newer number. The default is the file as it is").optional(),
        against: { ...server, description: "Another server to compare with" },
        server,
      },
      async run({ actor, args, page }, { configs, jsonFiles, serverName }) {
        const file = await configs.locate(actor, args);
        if (args.against !== undefined) {
          const differences = await configs.compareServers(actor, file, args.against, args.from, args.to);
          return diffView(
            `${file.plugin}: ${serverName(file.server)} (-) and ${serverName(args.against)} (+)`,
            file,
            differences,
            page,
          );
        }
        const { from, differences } = await jsonFiles.compare(actor, file, args.from, args.to);
        return diffView(
          `${file.plugin}: from version ${from} to ${args.to ?? "now"}`,
          file,
          differences,
          page,
        );
      },
    }),
    previewed({
      ...EDITS,
      name: "rollback",
      description: "Go back to an earlier version of a config",
      options: {
        plugin,
        version: versionOption("Its number in the history. The default is the one before").optional(),
        "values-only": option.boolean("Keep the present keys, and take only the old values").optional(),
        server,
      },
      async preview({ actor, args }, { configs, jsonFiles }) {
        const file = await configs.locate(actor, args);
        return proposalView(await jsonFiles.planRollback(actor, file, args.version, args["values-only"]));
      },
    }),
    previewed({
      ...EDITS,
      name: "copy",
      description: "Give one server another's config. It keeps its own secrets",
      options: {
        plugin,
        from: { ...option.server(), description: "The server that has the config" },
        to: { ...option.server(), description: "The server that gets it" },
      },
      preview: async ({ actor, args }, { configs }) => proposalView(await configs.planCopy(actor, args)),
    }),
    command({
      name: "export",
      description: "Get a config as a file, with its secrets masked",
      permission: "config.view",
      effect: "reads",
      options: { plugin, server },
      async run({ actor, args }, { configs, jsonFiles }) {
        const file = await configs.locate(actor, args);
        return exportView(file, await maskedFile((await jsonFiles.read(actor, file)).root));
      },
    }),
  ],
});

export const restoreValues = action({
  name: RESTORE_VALUES,
  permission: "config.edit",
  effect: "reads",
  run({ value, invoke }) {
    const [version = "", id = "", ...name] = value.split(":");
    return invoke("config rollback", { plugin: name.join(":"), server: id, version, "values-only": true });
  },
});
