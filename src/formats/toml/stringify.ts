import type { TomlPath, TomlValue } from "./parse.ts";

export function formatKey(key: string): string {
  return /^[\w-]+$/.test(key) ? key : formatString(key);
}

/** `servers.main.rcon`, or `staff.admin.roles[1]` for an element. */
export function formatPath(path: TomlPath): string {
  return path
    .map((key, index) => (typeof key === "number" ? `[${key}]` : `${index > 0 ? "." : ""}${formatKey(key)}`))
    .join("");
}

export function formatValue(value: TomlValue): string {
  if (typeof value === "string") return formatString(value);
  if (typeof value === "number") return formatNumber(value);
  if (typeof value !== "object") return String(value);
  if (Array.isArray(value)) return `[${value.map(formatValue).join(", ")}]`;
  const entries = Object.entries(value).map(([key, item]) => `${formatKey(key)} = ${formatValue(item)}`);
  return entries.length === 0 ? "{}" : `{ ${entries.join(", ")} }`;
}

function formatString(text: string): string {
  // Single quotes keep a Windows path readable.
  if (text.includes("\\") && !/['\p{Cc}]/u.test(text)) return `'${text}'`;
  return JSON.stringify(text).replaceAll("\x7F", "\\u007F");
}

function formatNumber(value: number): string {
  if (Number.isNaN(value)) return "nan";
  if (!Number.isFinite(value)) return value > 0 ? "inf" : "-inf";
  return Number.isInteger(value) && !Number.isSafeInteger(value) ? value.toExponential() : String(value);
}

export function formatComments(comments: readonly string[]): string[] {
  return comments.flatMap((comment) => comment.split(/\r?\n/)).map((line) => `# ${line}`.trimEnd());
}
