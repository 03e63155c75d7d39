import { type AST, ParseError, parseTOML } from "toml-eslint-parser";

export type TomlValue = string | boolean | number | bigint | TomlValue[] | TomlTable;
export interface TomlTable {
  [key: string]: TomlValue;
}
export type TomlPath = readonly (string | number)[];

/** A value's place in the text. A table that only longer names imply has the place of the first of them. */
export interface TomlPlace {
  readonly path: TomlPath;
  readonly node: AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode;
  readonly implied: boolean;
}

export interface ParsedToml {
  readonly root: TomlTable;
  readonly places: ReadonlyMap<string, TomlPlace>;
  readonly program: AST.TOMLProgram;
}

export class TomlSyntaxError extends Error {
  constructor(
    message: string,
    readonly line: number,
    /** The key on that line, where one can be made out. */
    readonly key: string | undefined,
  ) {
    super(message);
  }
}

const DEEPEST = 32;
const TOO_DEEP = `values may be nested up to ${DEEPEST} levels deep`;

export function pathId(path: TomlPath): string {
  return JSON.stringify(path);
}

export function isTable(value: TomlValue | undefined): value is TomlTable {
  return typeof value === "object" && !Array.isArray(value);
}

/** TOML 1.1. An integer too large for a number is a bigint, and a date or time is the text that was typed. */
export function parseToml(text: string): ParsedToml {
  const program = parseProgram(text);
  const root: TomlTable = Object.create(null);
  const places = new Map<string, TomlPlace>();

  function put(path: TomlPath, value: TomlValue, node: TomlPlace["node"]): void {
    if (path.length > DEEPEST) throw new TomlSyntaxError(TOO_DEEP, node.loc.start.line, undefined);
    // Arrays take numeric keys the same way, which is all that this walk needs of them.
    let parent = root;
    for (const [depth, key] of path.entries()) {
      const here = path.slice(0, depth + 1);
      const implied = depth < path.length - 1;
      parent[key] ??= implied ? (typeof path[depth + 1] === "number" ? [] : Object.create(null)) : value;
      if (!implied || !places.has(pathId(here))) places.set(pathId(here), { path: here, node, implied });
      parent = parent[key] as TomlTable;
    }
  }

  function visitValue(path: TomlPath, value: AST.TOMLContentNode, node: TomlPlace["node"]): void {
    if (value.type === "TOMLValue") {
      put(path, scalarOf(value), node);
    } else if (value.type === "TOMLArray") {
      put(path, [], node);
      for (const [index, element] of value.elements.entries()) visitValue([...path, index], element, element);
    } else {
      put(path, Object.create(null), node);
      for (const entry of value.body) visitEntry(path, entry);
    }
  }

  function visitEntry(table: TomlPath, entry: AST.TOMLKeyValue): void {
    const keys = entry.key.keys.map((key) => (key.type === "TOMLBare" ? key.name : key.value));
    visitValue([...table, ...keys], entry.value, entry);
  }

  for (const item of program.body[0].body) {
    if (item.type === "TOMLKeyValue") {
      visitEntry([], item);
    } else {
      put(item.resolvedKey, Object.create(null), item);
      for (const entry of item.body) visitEntry(item.resolvedKey, entry);
    }
  }
  return { root, places, program };
}

function scalarOf(node: AST.TOMLValue): TomlValue {
  if (node.kind === "integer") return Number.isSafeInteger(node.value) ? node.value : node.bigint;
  return "datetime" in node ? node.datetime : node.value;
}

function parseProgram(text: string): AST.TOMLProgram {
  try {
    return parseTOML(text, { tomlVersion: "1.1" });
  } catch (error) {
    if (error instanceof RangeError) throw new TomlSyntaxError(TOO_DEEP, 1, undefined);
    if (!(error instanceof ParseError)) throw error;
    const lines = text.split("\n").slice(0, error.lineNumber);
    const line = lines.at(-1) ?? "";
    const key = /^\s*([\w.-]+)\s*[=:]/.exec(line)?.[1];
    const table = lines.findLast((row) => /^\s*\[+[\w."-]+\]/.test(row))?.match(/[\w."-]+/)?.[0];
    const fullKey = key && table ? `${table}.${key}` : key;
    throw new TomlSyntaxError(diagnose(line) ?? error.message.toLowerCase(), error.lineNumber, fullKey);
  }
}

export const BACKSLASH_ADVICE =
  "a backslash inside double quotes starts an escape, which breaks Windows paths. Use single quotes, as in 'C:\\rust\\server'";

/** The slips that people make, in words that name the cure. The line is never quoted: it may hold a password. */
function diagnose(line: string): string | undefined {
  if (/^[^#']*"[^"]*\\(?![\\"])/.test(line) || /^[^#']*"[A-Za-z]:\\/.test(line)) return BACKSLASH_ADVICE;
  if (/[=[,]\s*[“”„‘’]/.test(line)) return 'curly quotes are not quotes. Retype them as straight ones (")';
  if (/^[^"'#]*[\u00A0\u2000-\u200B\u3000\uFEFF]/.test(line)) {
    return "the line holds an invisible or non-breaking space. Retype it";
  }
  if (/\r(?!$)/.test(line))
    return "lines end in a bare carriage return. Save the file with LF or CRLF line ends";
  if (/^\s*[\w.-]+\s*:/.test(line)) return "write key = value, with an equals sign";
  if (/^\s*```/.test(line))
    return "the ``` that was copied with the text is not part of it. Delete that line";
  if (/^\s*(;|\/\/)/.test(line)) return "a comment starts with #";
  if (/=\s*(True|TRUE|False|FALSE)\s*(#|$)/.test(line)) return "write true or false, in lower case";
  if (/^[^=]*=\s*(?!true\b|false\b)([A-Za-z$./]|\d+[a-z])/.test(line)) return "text must be in quotes";
  return undefined;
}
