import { Refusal } from "../../../core/refusal.ts";
import { type Entry, holdsValue, type Section, type SettingsPage } from "../model.ts";
import { same, sectionsFault } from "../pages.ts";
import { entryOf, type SchemaOptions } from "./ritsulib-entries.ts";
import { Fields } from "./ritsulib-fields.ts";

export interface SchemaPages {
  readonly pages: SettingsPage[];
  /** What was left out, and why. */
  readonly skipped: string[];
}

const DEFAULT_PAGE = "interop";
const NUMBERS = ["min", "max", "step", "maxLength"];
const DEFAULT_ORDER = 10_040;

function sectionsOf(page: Fields, read: (entry: Fields) => Entry | undefined): Section[] {
  return page.list("sections").flatMap((each) => {
    const fields = new Fields(each);
    const id = fields.string("id");
    const entries = fields.list("entries").flatMap((entry) => read(new Fields(entry)) ?? []);
    if (id === undefined || entries.length === 0) return [];
    return { id, title: fields.text("title"), description: fields.text("description"), entries };
  });
}

/** A page is for members too if it has something of their own. */
function permissionFor(sections: readonly Section[], { binding }: SchemaOptions): SettingsPage["permission"] {
  const entries = sections.flatMap((section) => section.entries);
  if (entries.some((entry) => holdsValue(entry) && entry.binding === "member")) return "public";
  return typeof binding === "object" ? "config.view" : "settings.edit";
}

/** The pages of a RitsuLib settings schema, with `pages` or in the older form that is one page. */
export function pagesOfSchema(schema: unknown, options: SchemaOptions = {}): SchemaPages {
  const root = new Fields(schema);
  const modId = root.string("modId");
  if (modId === undefined) throw new Refusal("invalid_input", "A settings schema needs a modId.");
  const idOf = (pageId: string): string => `${modId}.${pageId}`;
  const legacy = root.any("pages") === undefined;
  const { binding } = options;
  const plugin = typeof binding === "object" && "plugin" in binding ? binding.plugin : undefined;
  const [pages, skipped]: [SettingsPage[], string[]] = [[], []];
  const read = (fields: Fields): Entry | undefined => {
    const entry = entryOf(fields, options, idOf);
    const name = `The entry "${fields.string("id") ?? ""}"`;
    if (!entry) skipped.push(`${name} lacks an id, a known type, options or a target.`);
    for (const key of NUMBERS.filter(
      (each) => fields.any(each) !== undefined && fields.number(each) === undefined,
    ))
      skipped.push(`${name} has a ${key} that is not a number, so the default is used.`);
    return entry;
  };

  for (const page of legacy ? [root] : root.list("pages").map((each) => new Fields(each))) {
    const id = idOf(page.string("pageId") ?? DEFAULT_PAGE);
    const sections = sectionsOf(page, read);
    const repeated = pages.some((other) => same(other.id, id));
    const fault = repeated
      ? "its id is taken"
      : sections.length === 0
        ? "it is empty"
        : sectionsFault(sections);
    if (fault) {
      skipped.push(`The page "${id}" is left out: ${fault}.`);
      continue;
    }
    const parent = legacy ? undefined : page.string("parentPageId");
    pages.push({
      ...{ id, sections, plugin, namespace: modId, parent: parent && idOf(parent) },
      title: page.text("title") ?? "Settings",
      description: page.flag("hideDescription") ? undefined : page.text("description"),
      order: page.number("sortOrder") ?? DEFAULT_ORDER,
      group: root.text("modDisplayName") ?? modId,
      groupOrder: root.number("modSidebarOrder"),
      permission: permissionFor(sections, options),
      perServer:
        typeof binding === "object" ? ({ game }) => plugin === undefined || game === "rust" : undefined,
    });
  }
  if (pages.length === 0)
    throw new Refusal(
      "invalid_input",
      `The schema of ${modId} has no usable page. ${skipped.join(" ")}`.trim(),
    );
  // A page whose parent was left out moves up to the index.
  const hasParent = ({ id, parent }: SettingsPage): boolean =>
    !same(parent, id) && pages.some((other) => same(parent, other.id));
  return { pages: pages.map((page) => (hasParent(page) ? page : { ...page, parent: undefined })), skipped };
}
