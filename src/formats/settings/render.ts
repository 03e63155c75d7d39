import type { TomlValue } from "../toml/parse.ts";
import { formatComments, formatKey, formatPath, formatValue } from "../toml/stringify.ts";
import type { Setting, SettingsNode } from "./schema.ts";

export interface Section {
  readonly path: readonly string[];
  /** As a file writes it: `[servers.main]`, or empty for the top of the file. */
  readonly header: string;
  readonly comment: string;
  /** Whether a file is complete without it. */
  readonly optional: boolean;
  readonly settings: ReadonlyArray<readonly [key: string, setting: Setting]>;
}

/** A schema's tables in the order of a file. A named table has the names that `chosen` paths give it, or its example. */
export function sectionsOf(
  node: SettingsNode,
  chosen: readonly string[] = [],
  path: readonly string[] = [],
  optional = false,
): Section[] {
  if (node.kind === "setting") return [];
  if (node.kind === "named") {
    const given = chosen
      .filter((key) => key.startsWith(`${formatPath(path)}.`))
      .map((key) => key.split(".")[path.length] ?? "");
    const names = given.length > 0 ? [...new Set(given)] : [node.exampleName];
    return names.flatMap((name) => sectionsOf(node.each, chosen, [...path, name], true));
  }
  if (node.kind === "list") {
    const [own, ...inner] = sectionsOf(node.each, chosen, path, true);
    return own ? [{ ...own, header: `[${own.header}]` }, ...inner] : [];
  }
  const entries = Object.entries(node.keys);
  const own: Section = {
    path,
    header: path.length === 0 ? "" : `[${formatPath(path)}]`,
    comment: node.comment,
    optional: optional || node.optional === true,
    settings: entries.flatMap(([key, child]) => (child.kind === "setting" ? [[key, child] as const] : [])),
  };
  return [own, ...entries.flatMap(([key, child]) => sectionsOf(child, chosen, [...path, key], own.optional))];
}

/**
 * A new file with every key and its comment. `chosen` holds values by dotted path. What is neither chosen nor
 * part of every file is shown commented out.
 */
export function renderSettings(
  schema: SettingsNode,
  chosen: Readonly<Record<string, TomlValue>> = {},
  shown: (section: Section) => boolean = () => true,
): string {
  const blocks = sectionsOf(schema, Object.keys(chosen))
    .filter(shown)
    .map((section) => {
      const pick = (key: string): TomlValue | undefined => chosen[formatPath([...section.path, key])];
      const active = !section.optional || section.settings.some(([key]) => pick(key) !== undefined);
      const lines = section.settings.flatMap(([key, setting]) => {
        const value = pick(key) ?? (section.optional ? undefined : setting.default);
        const line = `${formatKey(key)} = ${formatValue(value ?? setting.example ?? setting.default ?? "")}`;
        return [...commentLines(setting.comment), value === undefined ? `# ${line}` : line];
      });
      const header = active ? section.header : `# ${section.header}`;
      return [...commentLines(section.comment), header, ...lines].join("\n");
    });
  return `${blocks.join("\n\n")}\n`;
}

function commentLines(comment: string): string[] {
  return formatComments([comment.replace(/(?=.{101})(.{1,100}) /g, "$1\n")]);
}
