import { code, inline } from "../src/discord/markdown.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { findKey } from "../src/formats/json/keys.ts";
import { plural, truncate } from "../src/formats/text.ts";
import { LANGUAGES, type Review } from "../src/services/plugin-files/lang-files.ts";
import { keyOption, nameOption, versionOption } from "./options/plugin.ts";
import { applyFilePlan, historyView, proposalView, valueView } from "./views/json.ts";
import { listPage } from "./views/lists.ts";

const plugin = nameOption("Whose messages", ({ actor, server }, { langFiles }) =>
  langFiles.names(actor, server),
);
const languageCode = nameOption("A language's code, such as de or pt-BR", async () => LANGUAGES);
const language = { ...languageCode.optional(), description: "A language's code. The default is en" };
const key = keyOption("The message's key", async ({ actor, server, given }, { langFiles }) => {
  return (await langFiles.open(actor, { plugin: given("plugin") ?? "", server })).original;
});
const server = option.server().optional();
const READS = { permission: "lang.view", effect: "reads", paged: true } as const;
const EDITS = { permission: "lang.edit", confirm: applyFilePlan } as const;
const EVERY_LANGUAGE = { plugin, language: { ...language, description: "Only this language" }, server };

function summaryOf({ language: name, messages, missing, faults }: Review): string {
  const lacks = missing.length > 0 ? `, ${missing.length} missing` : "";
  const wrong = faults.length > 0 ? `, ${plural(faults.length, "placeholder fault")}` : "";
  return `${code(name)}: ${plural(messages, "message")}${lacks}${wrong}`;
}

export const lang = group({
  name: "lang",
  description: "Read and change plugins' messages",
  subcommands: [
    command({
      ...READS,
      name: "list",
      description: "List a plugin's languages, and how complete each is",
      options: { plugin, server },
      async run({ actor, args, page }, { langFiles }) {
        const { plugin: name, reviews } = await langFiles.review(actor, args);
        return listPage(
          {
            title: `${plural(reviews.length, "language")} of ${inline(name)}`,
            items: reviews,
            lineOf: summaryOf,
          },
          page,
        );
      },
    }),
    command({
      ...READS,
      name: "get",
      description: "Show a plugin's messages, or one of them",
      options: { plugin, key: key.optional(), language, server },
      async run({ actor, args, page }, { langFiles, serverName }) {
        const { file, own } = await langFiles.open(actor, args);
        return valueView(
          file,
          serverName(file.server),
          args.key === undefined ? own : findKey(own, args.key),
          page,
        );
      },
    }),
    previewed({
      ...EDITS,
      name: "set",
      description: "Change or translate one message",
      options: {
        ...{ plugin, key },
        text: option.text("The message. In double quotes, \\n starts a new line", { max: 4000 }),
        language,
        force: option.boolean("Take it even if its placeholders would break it").optional(),
        server,
      },
      async preview({ actor, args }, { langFiles }) {
        const proposal = await langFiles.planSet(actor, args);
        const warnings = proposal.faults.map(({ text }) => `⚠️ The message ${inline(truncate(text, 120))}.`);
        return proposalView(proposal, warnings.join("\n"));
      },
    }),
    command({
      ...READS,
      name: "missing",
      description: "List the messages that translations lack",
      options: EVERY_LANGUAGE,
      async run({ actor, args, page }, { langFiles }) {
        const { plugin: name, reviews } = await langFiles.review(actor, args);
        const items = reviews.flatMap((review) =>
          review.missing.map((each) => `${inline(review.language)}: ${code(each)}`),
        );
        const title = `${plural(items.length, "missing message")} of ${inline(name)}`;
        return listPage({ title, items, lineOf: String }, page);
      },
    }),
    previewed({
      ...EDITS,
      name: "fill",
      description: "Add the English text for each missing message, overwriting none",
      options: { plugin, language: languageCode, server },
      preview: async ({ actor, args }, { langFiles }) => proposalView(await langFiles.planFill(actor, args)),
    }),
    command({
      ...READS,
      name: "check",
      description: "Find translations whose placeholders differ from the English ones",
      options: EVERY_LANGUAGE,
      async run({ actor, args, page }, { langFiles }) {
        const { plugin: name, reviews } = await langFiles.review(actor, args);
        const items = reviews.flatMap((review) =>
          review.faults.map(
            (fault) =>
              `${fault.effect === "breaks" ? "❌" : "⚠️"} ${inline(review.language)}: ${code(fault.key)} ${inline(fault.text)}`,
          ),
        );
        return listPage(
          { title: `${plural(items.length, "placeholder fault")} in ${inline(name)}`, items, lineOf: String },
          page,
        );
      },
    }),
    previewed({
      ...EDITS,
      name: "reset",
      description: "Go back to the plugin's own text, for one message or for all",
      options: { plugin, key: key.optional(), language, server },
      preview: async ({ actor, args }, { langFiles }) =>
        proposalView(
          await langFiles.planReset(actor, args),
          "The plugin then writes its own text. Where it has none in this language, players see English.",
        ),
    }),
    command({
      ...READS,
      name: "history",
      description: "List the earlier versions of a language's messages",
      options: { plugin, language, server },
      async run({ actor, args, page }, { langFiles, jsonFiles, serverName }) {
        const file = await langFiles.locate(actor, args);
        return historyView(
          `${file.path} on ${serverName(file.server)}`,
          await jsonFiles.history(actor, file),
          page,
        );
      },
    }),
    previewed({
      ...EDITS,
      name: "rollback",
      description: "Go back to an earlier version of a language's messages",
      options: {
        ...{ plugin, language },
        version: versionOption("Its number in the history. The default is the one before").optional(),
        server,
      },
      preview: async ({ actor, args }, { langFiles, jsonFiles }) =>
        proposalView(await jsonFiles.planRollback(actor, await langFiles.locate(actor, args), args.version)),
    }),
  ],
});
