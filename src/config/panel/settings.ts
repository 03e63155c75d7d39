import { type Infer, namedTables, setting, table, tableList } from "../../formats/settings/schema.ts";
import { choice, list, text } from "../../formats/settings/types.ts";

const PAGE_SOURCES = ["addon", "schema", "config"] as const;
export type PageSource = (typeof PAGE_SOURCES)[number];

const sourceKeys = {
  preferredSource: setting(choice(PAGE_SOURCES), {
    comment: "A plugin that has a page from this source gets none from the others.",
    optional: true,
    example: "schema",
  }),
  disabledSources: setting(list(choice([...PAGE_SOURCES, "all"])), {
    comment: 'The sources from which a plugin gets no page. "config" is the mirror of its config file.',
    optional: true,
    example: ["config"],
  }),
};

const schemaFile = table(
  {
    comment:
      "A RitsuLib settings schema to show in /settings. With no plugin or file, Garrison keeps the values.",
    validate: ({ plugin, values }) =>
      plugin && values ? [{ path: ["values"], message: "cannot be set together with plugin" }] : [],
  },
  {
    file: setting(text, { comment: "The schema, on Garrison's machine.", example: "schemas/kits.json" }),
    plugin: setting(text, {
      comment: "The plugin whose config holds the values.",
      optional: true,
      example: "Kits",
    }),
    values: setting(text, {
      comment: "In place of a plugin: the JSON file in each server's folder that holds the values.",
      optional: true,
      example: "UserData/SomeMod.json",
    }),
  },
);

export const settingsSchema = table(
  { comment: "The pages of /settings." },
  {
    ...sourceKeys,
    plugins: namedTables(
      table({ comment: "The sources of one plugin's pages, in place of those above." }, sourceKeys),
      {
        exampleName: "Kits",
      },
    ),
    schemas: tableList(schemaFile),
  },
);

export type SettingsConfig = Infer<typeof settingsSchema>;
