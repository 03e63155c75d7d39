import type { z } from "zod";
import type { TomlPath, TomlValue } from "../toml/parse.ts";

/**
 * The vocabulary of a typed settings file. One schema gives the type, the defaults, the comments, the key order,
 * the old names, the normalising and the validation.
 */
export type SettingsNode<T = unknown> = (Setting | Table | NamedTables | TableList) & {
  /** Never set: it carries the type that the node is read into. */
  readonly output?: () => T;
};

export type Infer<Node> = Node extends { readonly output?: () => infer T } ? T : never;

interface Described {
  readonly comment: string;
  /** Old names that are still read. */
  readonly aliases?: readonly string[];
}

/** What a kind of value looks like in a file, and how it is read. */
export interface ValueType<T> {
  /** As the reference page names it, such as "duration". */
  readonly name: string;
  readonly schema: z.ZodType<T>;
  /** Turns a spelling that is understood into the canonical one, before validation. */
  readonly normalize?: (value: TomlValue) => TomlValue;
}

interface SettingOptions extends Described {
  /** Written the way a file would spell it. */
  readonly default?: TomlValue;
  readonly optional?: true;
  /** What a new file shows for a key that has no default. */
  readonly example?: TomlValue;
  /** Kept out of reports, and handed to the caller for masking. */
  readonly secret?: true;
}

export interface Setting extends SettingOptions {
  readonly kind: "setting";
  readonly type: ValueType<unknown>;
}

export interface Complaint {
  /** Relative to the table that complains. */
  readonly path: TomlPath;
  readonly message: string;
  /** A warning is reported and does not stop the file from loading. */
  readonly warning?: true;
}

interface TableRules<T> {
  /** Runs on the typed values, once each of them is valid. */
  normalize?(values: T): T;
  /** For rules that span keys. Runs after `normalize`. */
  validate?(values: T): Complaint[];
}

export interface Table extends Described, TableRules<unknown> {
  readonly kind: "table";
  readonly keys: Readonly<Record<string, SettingsNode>>;
  readonly optional?: true;
}

export interface NamedTables extends Described {
  readonly kind: "named";
  readonly each: SettingsNode;
  /** The name that a new file and the reference page show. */
  readonly exampleName: string;
  readonly names?: { readonly pattern: RegExp; readonly rule: string };
}

export interface TableList extends Described {
  readonly kind: "list";
  readonly each: SettingsNode;
}

type Values<Keys> = { readonly [Key in keyof Keys]: Infer<Keys[Key]> };

export function setting<T>(
  type: ValueType<T>,
  options: SettingOptions & { optional: true },
): SettingsNode<T | undefined>;
export function setting<T>(type: ValueType<T>, options: SettingOptions): SettingsNode<T>;
export function setting<T>(type: ValueType<T>, options: SettingOptions): SettingsNode<T | undefined> {
  return { kind: "setting", type, ...options };
}

/** A table with fixed keys, in the order given. If the file leaves it out, its keys take their defaults. */
export function table<Keys extends Record<string, SettingsNode>>(
  options: Described & TableRules<NoInfer<Values<Keys>>>,
  keys: Keys,
): SettingsNode<Values<Keys>> {
  return { kind: "table", keys, ...options };
}

/** A table that is undefined if the file leaves it out. */
export function optional<T>(node: SettingsNode<T>): SettingsNode<T | undefined> {
  return node.kind === "table" ? { ...node, optional: true } : node;
}

/** Tables whose names the user picks, such as `[servers.main]`, in the order of the file. */
export function namedTables<T>(
  each: SettingsNode<T>,
  options: Omit<NamedTables, "kind" | "each" | "comment">,
): SettingsNode<ReadonlyMap<string, T>> {
  return { kind: "named", each, comment: each.comment, ...options };
}

/** A repeated `[[table]]`. */
export function tableList<T>(each: SettingsNode<T>): SettingsNode<readonly T[]> {
  return { kind: "list", each, comment: each.comment };
}
