import type { TomlTable, TomlValue } from "../toml/parse.ts";

/** A quoted string, a comment, a mark, a line end, or a run of anything else. An open quote runs to the end. */
const TOKEN = /'[^']*'?|"(?:[^"\\]|\\.)*"?|#[^\r\n]*|[[\]{},=]|[\r\n]|[^'"#[\]{},=\r\n]+/gsy;
const ESCAPES: Readonly<Record<string, string>> = { n: "\n", r: "\r", t: "\t" };
const DEEPEST = 32;

export interface ScannedValue {
  /** Where the value ends, before any comment that trails it. */
  readonly end: number;
  /** Undefined if a quote or bracket is never closed, which swallows the rest of the file. */
  readonly value: TomlValue | undefined;
}

function depthChange(token: string): number {
  if (token === "[" || token === "{") return 1;
  return token === "]" || token === "}" ? -1 : 0;
}

function isUnclosed(token: string): boolean {
  return /^['"]/.test(token) && !/^('[^']*'|"([^"\\]|\\.)*")$/s.test(token);
}

/** Reads the value that starts at `start`. It ends with the first line that leaves nothing open. */
export function scanValue(text: string, start: number): ScannedValue {
  const tokens: string[] = [];
  let [depth, end] = [0, start];
  TOKEN.lastIndex = start;
  for (let match = TOKEN.exec(text); match; match = TOKEN.exec(text)) {
    const [token] = match;
    if (depth <= 0 && /^[\r\n]/.test(token)) break;
    depth += depthChange(token);
    if (isUnclosed(token) || depth > DEEPEST) return { end: text.length, value: undefined };
    if (token.startsWith("#")) continue;
    tokens.push(token);
    if (token.trim() !== "") end = match.index + token.trimEnd().length;
  }
  return { end, value: depth > 0 ? undefined : valueIn(tokens) };
}

function valueIn(padded: readonly string[]): TomlValue {
  const filled = (token: string): boolean => token.trim() !== "";
  const tokens = padded.slice(Math.max(0, padded.findIndex(filled)), padded.findLastIndex(filled) + 1);
  const marks = `${tokens[0]}${tokens.at(-1)}`;
  if (marks === "[]") return itemsIn(tokens).map(valueIn);
  if (marks !== "{}") return scalarOf(tokens.join("").trim());
  const pairs = itemsIn(tokens).map((item): [string, TomlValue] => {
    const equals = item.indexOf("=");
    return [item.slice(0, equals).join("").trim(), valueIn(item.slice(equals + 1))];
  });
  return Object.fromEntries(pairs) satisfies TomlTable;
}

/** What stands between the commas, inside the outermost brackets. */
function itemsIn(tokens: readonly string[]): string[][] {
  const items: string[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(1, -1)) {
    depth += depthChange(token);
    if (token === "," && depth === 0) items.push([]);
    else items.at(-1)?.push(token);
  }
  return items.filter((item) => item.join("").trim() !== "");
}

function scalarOf(text: string): TomlValue {
  if (/^'.*'$/s.test(text)) return text.slice(1, -1);
  if (/^".*"$/s.test(text))
    return text.slice(1, -1).replace(/\\(.)/gs, (_, mark: string) => ESCAPES[mark] ?? mark);
  if (/^(true|false)$/i.test(text)) return /^t/i.test(text);
  if (/^[+-]?\d+$/.test(text)) return Number.isSafeInteger(Number(text)) ? Number(text) : BigInt(text);
  return /^[+-]?(\d+(\.\d*)?|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : text;
}

/** As the mod writes it: in single quotes wherever they will do, and arrays on one line. */
export function formatModValue(value: TomlValue): string {
  if (Array.isArray(value)) return `[${value.map(formatModValue).join(", ")}]`;
  if (typeof value === "object") {
    const pairs = Object.entries(value).map(([key, item]) => `${key} = ${formatModValue(item)}`);
    return `{ ${pairs.join(", ")} }`;
  }
  if (typeof value !== "string") return String(value);
  if (!/['\r\n]/.test(value)) return `'${value}'`;
  return `"${value.replace(/["\\]/g, "\\$&").replaceAll("\n", "\\n").replaceAll("\r", "\\r")}"`;
}
