import { mkdir } from "node:fs/promises";
import { dirname } from "node:path";
import { Refusal } from "../../core/refusal.ts";
import { plainText, readTextFile, type TextFile, writeTextFile } from "../text-file.ts";
import { TomlDocument } from "../toml/document.ts";
import { type TomlPath, TomlSyntaxError } from "../toml/parse.ts";
import { formatPath } from "../toml/stringify.ts";
import { bind, type Findings, type Variables } from "./bind.ts";
import { renderSettings } from "./render.ts";
import type { SettingsNode } from "./schema.ts";

/** Something to say about one key of one file. */
export interface Remark {
  readonly file: string;
  readonly line: number;
  readonly key: string | undefined;
  readonly message: string;
}

export interface SettingsReport<T> {
  /** Undefined when anything is invalid. */
  readonly value: T | undefined;
  readonly created: boolean;
  /** Keys that took their default. */
  readonly missing: readonly string[];
  readonly aliased: readonly Remark[];
  readonly normalized: readonly Remark[];
  readonly warnings: readonly Remark[];
  readonly invalid: readonly Remark[];
  readonly secrets: readonly string[];
  /** Whether `tidied()` differs from the file. */
  readonly needsSave: boolean;
  /** The file with missing keys added, old names replaced and values normalised. Comments stay. */
  tidied(): string;
}

export interface LoadOptions {
  /** With these, any string may hold `${NAME}`. */
  readonly variables?: Variables;
  /** Write the defaults if there is no file. */
  readonly create?: boolean;
  /** Write the tidied file back if it is valid. */
  readonly save?: boolean;
}

export function formatRemark({ file, line, key, message }: Remark): string {
  return `${file}:${line}: ${key ? `${key}: ` : ""}${message}${/[.?]$/.test(message) ? "" : "."}`;
}

export async function loadSettings<T>(
  schema: SettingsNode<T>,
  path: string,
  { variables, create, save }: LoadOptions = {},
): Promise<SettingsReport<T>> {
  const existing = await readTextFile(path);
  if (!existing && !create) throw new Refusal("not_found", `${path} does not exist.`);
  const file: TextFile = existing ?? plainText(renderSettings(schema));
  if (!existing) {
    await mkdir(dirname(path), { recursive: true });
    await writeTextFile(path, file);
  }
  const report = readSettings(schema, file.text, path, variables);
  if (save && report.needsSave) await writeTextFile(path, { ...file, text: report.tidied() });
  return { ...report, created: !existing };
}

export function readSettings<T>(
  schema: SettingsNode<T>,
  text: string,
  file: string,
  variables?: Variables,
): SettingsReport<T> {
  const unread = { value: undefined, created: false, needsSave: false, tidied: (): string => text };
  let document: TomlDocument;
  try {
    document = new TomlDocument(text);
  } catch (error) {
    if (!(error instanceof TomlSyntaxError)) throw error;
    const invalid = [{ file, line: error.line, key: error.key, message: error.message }];
    return { ...unread, missing: [], aliased: [], normalized: [], warnings: [], secrets: [], invalid };
  }
  const { value, findings } = bind(schema, document, variables);
  const remark = ({ path, message }: { path: TomlPath; message: string }): Remark => ({
    file,
    line: document.lineOf(path),
    key: formatPath(path),
    message,
  });
  const report = {
    ...unread,
    missing: findings.missing.map(({ path }) => formatPath(path)),
    aliased: findings.aliased.map(({ path, key }) => remark({ path, message: `was read as "${key}"` })),
    normalized: findings.normalized.map(({ path }) =>
      remark({ path, message: "was read in its usual form" }),
    ),
    warnings: findings.complaints.filter(({ warning }) => warning).map(remark),
    invalid: findings.complaints
      .filter(({ warning }) => !warning)
      .map(remark)
      .sort((a, b) => a.line - b.line),
    secrets: findings.secrets,
  };
  if (report.invalid.length > 0) return report;
  const rewritable = findings.normalized.some((change) => change.value !== undefined);
  const needsSave = rewritable || findings.missing.length + findings.aliased.length > 0;
  return { ...report, value: value as T, needsSave, tidied: () => tidy(text, findings) };
}

function tidy(text: string, { missing, normalized, aliased }: Findings): string {
  const document = new TomlDocument(text);
  for (const { path, setting } of missing) {
    if (setting.default !== undefined) document.set(path, setting.default);
    document.setComments(path, [setting.comment]);
  }
  for (const { path, value } of normalized) if (value !== undefined) document.set(path, value);
  // Deepest first, so that no rename changes the path of one still to come.
  for (const { path, key } of aliased.toSorted((a, b) => b.path.length - a.path.length))
    document.rename(path, key);
  return document.toString();
}
