import { isDeepStrictEqual } from "node:util";
import { suggest } from "../text.ts";
import type { TomlDocument } from "../toml/document.ts";
import { BACKSLASH_ADVICE, isTable, type TomlPath, type TomlTable, type TomlValue } from "../toml/parse.ts";
import type { Complaint, NamedTables, Setting, SettingsNode, Table, TableList } from "./schema.ts";

export type Variables = Readonly<Record<string, string | undefined>>;

/** What reading a document found. Paths are spelled as the document spells them. */
export interface Findings {
  readonly missing: { readonly path: TomlPath; readonly setting: Setting }[];
  readonly aliased: { readonly path: TomlPath; readonly key: string }[];
  /** `value` is absent where writing it back would put a variable's content into the file. */
  readonly normalized: { readonly path: TomlPath; readonly value?: TomlValue }[];
  readonly complaints: Complaint[];
  readonly secrets: string[];
}

/** Reads a document through a schema. The value is only of the schema's type if nothing was complained of. */
export function bind(
  schema: SettingsNode,
  document: TomlDocument,
  variables: Variables | undefined,
): { value: unknown; findings: Findings } {
  const binder = new Binder(document, variables);
  return { value: binder.read(schema, document.root, []), findings: binder.findings };
}

/** `guild_id`, `GuildID` and `guild-id` are all `guildId`. */
function fold(key: string): string {
  return key.toLowerCase().replace(/[_-]/g, "");
}

class Binder {
  readonly findings: Findings = { missing: [], aliased: [], normalized: [], complaints: [], secrets: [] };
  #errors = 0;

  constructor(
    private readonly document: TomlDocument,
    private readonly variables: Variables | undefined,
  ) {}

  read(node: SettingsNode, raw: TomlValue | undefined, path: TomlPath): unknown {
    if (node.kind === "setting") return this.#setting(node, raw, path);
    if (node.kind === "list") return this.#list(node, raw ?? [], path);
    if (raw !== undefined && !isTable(raw)) return this.#complain({ path, message: "must be a table" });
    if (node.kind === "named") return this.#named(node, raw ?? {}, path);
    return raw === undefined && node.optional ? undefined : this.#table(node, raw ?? {}, path);
  }

  #setting(node: Setting, raw: TomlValue | undefined, path: TomlPath): unknown {
    if (raw === undefined) {
      if (node.default === undefined) {
        return node.optional ? undefined : this.#complain({ path, message: `is missing. ${node.comment}` });
      }
      this.findings.missing.push({ path, setting: node });
      return node.type.schema.parse(node.default);
    }
    const errors = this.#errors;
    const expanded = this.#expand(raw, path);
    if (this.#errors > errors) return undefined;
    const value = node.type.normalize?.(expanded) ?? expanded;
    if (node.secret && typeof value === "string") this.findings.secrets.push(value);
    const result = node.type.schema.safeParse(value);
    for (const issue of result.error?.issues ?? []) {
      const within = issue.path.filter((key) => typeof key !== "symbol");
      this.#complain({ path: [...path, ...within], message: issue.message });
    }
    if (result.success && !isDeepStrictEqual(value, expanded)) {
      this.findings.normalized.push(isDeepStrictEqual(raw, expanded) ? { path, value } : { path });
    }
    return result.data;
  }

  #expand(raw: TomlValue, path: TomlPath): TomlValue {
    if (Array.isArray(raw)) return raw.map((item, index) => this.#expand(item, [...path, index]));
    if (typeof raw !== "string") return raw;
    // "C:\rust\new" parses, and holds a carriage return and a line feed.
    if (/^"([A-Za-z]:|\.\.?)\\/.test(this.document.sourceOf(path) ?? "") && /\p{Cc}/u.test(raw)) {
      this.#complain({ path, message: BACKSLASH_ADVICE });
    }
    const { variables } = this;
    if (!variables) return raw;
    return raw.replace(/\$(\$?)\{(\w+)\}/g, (_: string, doubled: string, name: string): string => {
      if (doubled) return `\${${name}}`;
      const value = Object.hasOwn(variables, name) ? variables[name] : undefined;
      if (!value) this.#complain({ path, message: `needs the variable ${name}. Give it a value in .env` });
      return value ?? "";
    });
  }

  #table(node: Table, raw: TomlTable, path: TomlPath): unknown {
    const errors = this.#errors;
    const spellings = this.#matchKeys(node, raw, path);
    const values = Object.fromEntries(
      Object.entries(node.keys).map(([key, child]) => {
        const spelled = spellings.get(key);
        return [
          key,
          this.read(child, spelled === undefined ? undefined : raw[spelled], [...path, spelled ?? key]),
        ];
      }),
    );
    if (this.#errors > errors) return undefined;
    const normalized = node.normalize?.(values) ?? values;
    for (const [key, value] of normalized === values ? [] : Object.entries(normalized)) {
      if (!isDeepStrictEqual(value, values[key]))
        this.#noteAdjusted(node.keys[key], value, [...path, spellings.get(key) ?? key]);
    }
    for (const complaint of node.validate?.(normalized) ?? []) {
      this.#complain({ ...complaint, path: [...path, ...complaint.path] });
    }
    return normalized;
  }

  /** A table's own rule changed a value. It can be written back only if the file would spell it the same way. */
  #noteAdjusted(node: SettingsNode | undefined, value: unknown, path: TomlPath): void {
    const spelledAlike =
      node?.kind === "setting" && isDeepStrictEqual(node.type.schema.safeParse(value).data, value);
    const writable = spelledAlike && !this.document.sourceOf(path)?.includes("${");
    this.findings.normalized.push(writable ? { path, value: value as TomlValue } : { path });
  }

  /** For each of the schema's keys, the name under which the file has it. */
  #matchKeys(node: Table, raw: TomlTable, path: TomlPath): Map<string, string> {
    const spellings = new Map<string, string>();
    for (const spelled of Object.keys(raw)) {
      const here = [...path, spelled];
      const key = Object.hasOwn(node.keys, spelled)
        ? spelled
        : Object.entries(node.keys).find(([name, { aliases = [] }]) =>
            [name, ...aliases].some((known) => fold(known) === fold(spelled)),
          )?.[0];
      if (key === undefined) {
        this.#complain({
          path: here,
          message: `is not a known key. ${suggest(spelled, Object.keys(node.keys))}`,
        });
      } else if (spellings.has(key)) {
        this.#complain({
          path: here,
          message: `is the same key as "${spellings.get(key)}". Keep one of them`,
        });
      } else {
        spellings.set(key, spelled);
        if (key !== spelled) this.findings.aliased.push({ path: here, key });
      }
    }
    return spellings;
  }

  #named(node: NamedTables, raw: TomlTable, path: TomlPath): Map<string, unknown> {
    return new Map(
      Object.entries(raw).map(([name, value]) => {
        const here = [...path, name];
        if (node.names && !node.names.pattern.test(name))
          this.#complain({ path: here, message: node.names.rule });
        return [name, this.read(node.each, value, here)];
      }),
    );
  }

  #list(node: TableList, raw: TomlValue, path: TomlPath): unknown {
    if (!Array.isArray(raw))
      return this.#complain({ path, message: "is a list of tables. Write it in [[double brackets]]" });
    return raw.map((item, index) => this.read(node.each, item, [...path, index]));
  }

  #complain(complaint: Complaint): undefined {
    this.findings.complaints.push(complaint);
    if (!complaint.warning) this.#errors += 1;
    return undefined;
  }
}
