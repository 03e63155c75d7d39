import type { AST } from "toml-eslint-parser";
import {
  isTable,
  type ParsedToml,
  parseToml,
  pathId,
  type TomlPath,
  type TomlTable,
  type TomlValue,
} from "./parse.ts";
import { formatComments, formatKey, formatPath, formatValue } from "./stringify.ts";

/**
 * A TOML file that is edited in place. Every change replaces the smallest stretch of text that it can, so
 * comments, order, spacing and line ends elsewhere stay as they were. A change that would not parse is not made.
 */
export class TomlDocument {
  #text: string;
  #parsed: ParsedToml;

  constructor(text = "") {
    this.#parsed = parseToml(text);
    this.#text = text;
  }

  toString(): string {
    return this.#text;
  }

  get root(): TomlTable {
    return this.#parsed.root;
  }

  get(path: TomlPath): TomlValue | undefined {
    return path.reduce<TomlValue | undefined>((value, key) => {
      if (Array.isArray(value)) return typeof key === "number" ? value[key] : undefined;
      return isTable(value) ? value[key] : undefined;
    }, this.root);
  }

  /** The names of the tables directly under `path`: for `["rule"]`, each `id` of a `[rule.id]`. */
  tableNames(path: TomlPath = []): string[] {
    const table = this.get(path);
    return isTable(table) ? Object.keys(table).filter((name) => isTable(table[name])) : [];
  }

  /** The line of `path`, or of the nearest table around it that exists. */
  lineOf(path: TomlPath): number {
    const place = this.#parsed.places.get(pathId(path));
    return place?.node.loc.start.line ?? (path.length === 0 ? 1 : this.lineOf(path.slice(0, -1)));
  }

  /** A value as it was typed, quotes included. */
  sourceOf(path: TomlPath): string | undefined {
    const node = this.#valueNode(path);
    return node && this.#text.slice(...node.range);
  }

  /** The comment lines directly above a key or table. */
  comments(path: TomlPath): string[] {
    const node = this.#ownNode(path);
    const lines = node
      ? this.#text
          .slice(...this.#commentRange(node))
          .split("\n")
          .slice(0, -1)
      : [];
    return lines.map((line) => line.trim().replace(/^# ?/, ""));
  }

  /** Does nothing for a key inside an inline table, which has no line of its own. */
  setComments(path: TomlPath, comments: readonly string[]): void {
    const node = this.#ownNode(path);
    if (node && startsLine(node))
      this.#splice(this.#commentRange(node), this.#lines(formatComments(comments)));
  }

  /** Adds `[path]` at the end, unless the table exists. */
  addTable(path: readonly string[], comments: readonly string[] = []): void {
    if (isTable(this.get(path))) return;
    if (this.#isInsideValue(path)) this.set(path, {});
    else this.#appendHeader(path, comments);
  }

  /** Changes a value, or adds it to its table, which is added too if need be. */
  set(path: TomlPath, value: TomlValue): void {
    const existing = this.#valueNode(path);
    if (existing) {
      // A float stays a float for readers that tell 2 from 2.0.
      const staysFloat =
        existing.type === "TOMLValue" && existing.kind === "float" && typeof value === "number";
      this.#splice(
        existing.range,
        formatValue(value) + (staysFloat && Number.isSafeInteger(value) ? ".0" : ""),
      );
    } else {
      this.#insert(path, value);
    }
  }

  /** Gives a key or table another last name, wherever the old one is spelled out. */
  rename(path: TomlPath, name: string): void {
    const depth = path.length - 1;
    const ranges = this.#statementsUnder(path).flatMap(({ node, path: own }) => {
      const named = own.slice(depth).filter((key) => typeof key === "string").length;
      const key = node.key.keys[node.key.keys.length - named];
      return key ? [key.range] : [];
    });
    this.#spliceAll(ranges, formatKey(name));
  }

  /** Removes a key, or a table with everything in it, and the comments above them. */
  remove(path: TomlPath): void {
    const parent = path.slice(0, -1);
    if (this.get(path) === undefined) return;
    if (this.#isInsideValue(path)) {
      const container = this.get(parent);
      const key = path.at(-1);
      const rest = Array.isArray(container)
        ? container.filter((_, index) => index !== key)
        : Object.fromEntries(Object.entries(container ?? {}).filter(([name]) => name !== key));
      if (this.#valueNode(parent)) this.set(parent, rest);
      else this.#replaceDotted(parent, rest);
      return;
    }
    const statements = this.#statementsUnder(path).map(({ node }) => node);
    const outermost = statements.filter(
      (node) => startsLine(node) && !statements.some((other) => other === node.parent),
    );
    this.#spliceAll(
      outermost.map((node) => [this.#commentRange(node)[0], this.#endOfLine(node.range[1])]),
      "",
    );
  }

  #replaceDotted(path: TomlPath, value: TomlValue): void {
    this.remove(path);
    this.set(path, value);
  }

  #insert(path: TomlPath, value: TomlValue): void {
    const { places, program } = this.#parsed;
    const table = path.slice(0, -1);
    const place = places.get(pathId(table));
    const byHeaderAlone = place?.implied && place.node.type === "TOMLTable";
    if (table.length > 0 && (byHeaderAlone || (!place && !this.#isInsideValue(table)))) {
      this.#appendHeader(table, []);
      this.#insert(path, value);
      return;
    }
    let owner = table;
    while (owner.length > 0 && !this.#ownNode(owner)) owner = owner.slice(0, -1);
    const entry = `${formatPath(path.slice(owner.length))} = ${formatValue(value)}`;
    const node = this.#valueNode(owner) ?? this.#ownNode(owner);
    if (node?.type === "TOMLInlineTable") {
      const last = node.body.at(-1);
      if (last) this.#splice([last.range[1], last.range[1]], `, ${entry}`);
      else this.#splice(node.range, `{ ${entry} }`);
    } else if (node && node.type !== "TOMLTable") {
      throw new TypeError(`${formatPath(owner)} is not a table`);
    } else {
      const { body } = program.body[0];
      const after = node ?? body.findLast((item) => item.type === "TOMLKeyValue");
      const beforeTables = body[0] ? this.#commentRange(body[0])[0] : this.#text.length;
      this.#insertLines(after ? this.#endOfLine(after.range[1]) : beforeTables, [entry]);
    }
  }

  #appendHeader(path: TomlPath, comments: readonly string[]): void {
    const gap = /(^|\n\r?\n)$/.test(this.#text) ? [] : [""];
    this.#insertLines(this.#text.length, [...gap, ...formatComments(comments), `[${formatPath(path)}]`]);
  }

  #insertLines(offset: number, lines: readonly string[]): void {
    const unfinished = offset > 0 && this.#text[offset - 1] !== "\n";
    this.#splice([offset, offset], this.#lines(unfinished ? ["", ...lines] : lines));
  }

  #ownNode(path: TomlPath): AST.TOMLTable | AST.TOMLKeyValue | AST.TOMLContentNode | undefined {
    const place = this.#parsed.places.get(pathId(path));
    return place?.implied ? undefined : place?.node;
  }

  #valueNode(path: TomlPath): AST.TOMLContentNode | undefined {
    const node = this.#ownNode(path);
    if (node?.type === "TOMLTable") return undefined;
    return node?.type === "TOMLKeyValue" ? node.value : node;
  }

  #isInsideValue(path: TomlPath): boolean {
    return path.some((_, length) => this.#valueNode(path.slice(0, length)) !== undefined);
  }

  #statementsUnder(path: TomlPath): { node: AST.TOMLTable | AST.TOMLKeyValue; path: TomlPath }[] {
    return [...this.#parsed.places.values()].flatMap(({ node, path: own, implied }) =>
      !implied && "key" in node && path.every((key, index) => own[index] === key)
        ? [{ node, path: own }]
        : [],
    );
  }

  /** From the first comment line above `node` to the start of the node's own line. */
  #commentRange(node: AST.TOMLNode): AST.Range {
    const lineStart = (offset: number): number =>
      offset === 0 ? 0 : this.#text.lastIndexOf("\n", offset - 1) + 1;
    const end = lineStart(node.range[0]);
    let start = end;
    for (const { range } of this.#parsed.program.comments.toReversed()) {
      const alone = this.#text.slice(lineStart(range[0]), range[0]).trim() === "";
      if (alone && this.#endOfLine(range[0]) === start) start = lineStart(range[0]);
    }
    return [start, end];
  }

  #endOfLine(offset: number): number {
    return this.#text.indexOf("\n", offset) + 1 || this.#text.length;
  }

  #lines(lines: readonly string[]): string {
    const ending = this.#text.includes("\r\n") ? "\r\n" : "\n";
    return lines.map((line) => line + ending).join("");
  }

  #splice(range: AST.Range, replacement: string): void {
    this.#spliceAll([range], replacement);
  }

  #spliceAll(ranges: readonly AST.Range[], replacement: string): void {
    const text = ranges
      .toSorted((a, b) => b[0] - a[0])
      .reduce((result, [start, end]) => result.slice(0, start) + replacement + result.slice(end), this.#text);
    this.#parsed = parseToml(text);
    this.#text = text;
  }
}

function startsLine(node: AST.TOMLNode): boolean {
  return node.parent?.type === "TOMLTopLevelTable" || node.parent?.type === "TOMLTable";
}
