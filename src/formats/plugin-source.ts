import { isUtf8 } from "node:buffer";
import { Refusal } from "../core/refusal.ts";
import { singleLine, truncate } from "./text.ts";
import { decodeText } from "./text-file.ts";

/** What a plugin's source says of itself. */
export interface PluginInfo {
  /** Its main class, which is also what its file must be called. */
  readonly name: string;
  readonly title: string;
  readonly author: string;
  /** As the framework will report it: three numbers. */
  readonly version: string;
}

/** Comments, the openings of texts, characters, words and single marks. */
const TOKEN = /\/\/.*|\/\*|@\$?"|'(?:\\.[^'\n]{0,8}|[^'\n])'|[\w.]+|\S/g;
/** A plugin says what it is at its top, and some go on with megabytes of tables. */
const MOST_TOKENS = 200_000;
const PARAMETERS = ["title", "author", "version"] as const;
const LONGEST_ATTRIBUTE = 200;
const LONGEST_LITERAL = 1000;

/** Compilers take a comment in an old code page, and nothing that matters here lies outside ASCII. */
function textOf(code: Buffer, fileName: string): string {
  return isUtf8(code) || code.includes(0) ? decodeText(code, fileName).text : code.toString();
}

/** Where a text ends, or else its line or the file. A pattern for this overflows on a text of megabytes. */
function endOfText(source: string, from: number, verbatim: boolean): number {
  for (let at = from; at < source.length; at += 1) {
    if (verbatim ? source.startsWith('""', at) : source[at] === "\\") at += 1;
    else if (source[at] === '"' || (source[at] === "\n" && !verbatim)) return at + 1;
  }
  return source.length;
}

/** Without the comments. */
function tokensOf(source: string): string[] {
  const [tokens, pattern]: [string[], RegExp] = [[], new RegExp(TOKEN)];
  for (let left = MOST_TOKENS, match = pattern.exec(source); match && left > 0; left -= 1) {
    const [token] = match;
    if (token === "/*") {
      const end = source.indexOf("*/", pattern.lastIndex);
      pattern.lastIndex = end < 0 ? source.length : end + 2;
    } else if (!token.startsWith("//")) {
      if (token.endsWith('"')) pattern.lastIndex = endOfText(source, pattern.lastIndex, token !== '"');
      tokens.push(source.slice(match.index, pattern.lastIndex));
    }
    match = pattern.exec(source);
  }
  return tokens;
}

/** The literal of each `const string Name = "literal";`. */
function constantsIn(tokens: readonly string[]): Map<string, string> {
  const constants = new Map<string, string>();
  for (let at = tokens.indexOf("const"); at >= 0; at = tokens.indexOf("const", at + 1)) {
    const [, , name = "", , literal = "", end] = tokens.slice(at, at + 6);
    if (end === ";" && !constants.has(name)) constants.set(name, literal);
  }
  return constants;
}

/** The arguments of the call whose bracket opens at `open`. */
function argumentsAt(tokens: readonly string[], open: number): string[][] {
  const found: string[][] = [[]];
  let depth = 0;
  for (const token of tokens.slice(open + 1, open + LONGEST_ATTRIBUTE)) {
    if (token === "(") depth += 1;
    if (token === ")" && depth-- === 0) break;
    if (token === "," && depth === 0) found.push([]);
    else found.at(-1)?.push(token);
  }
  return found;
}

function literalOf(token: string): string | undefined {
  if (token.length > LONGEST_LITERAL) return undefined;
  if (token.startsWith('@"')) return token.slice(2, -1).replaceAll('""', '"');
  if (token.startsWith('"')) return token.slice(1, -1).replace(/\\(["\\])/g, "$1");
  return /^\d+(\.\d+)?[dfm]?$/i.test(token) ? String(Number.parseFloat(token)) : undefined;
}

/** A sum of literals, of constants that are literals, and of `nameof`. */
function evaluate(expression: readonly string[], constants: ReadonlyMap<string, string>): string | undefined {
  const lastName = (token: string): string => token.slice(token.lastIndexOf(".") + 1);
  const parts = expression.flatMap((token, index) => {
    if (["+", "(", ")", "nameof"].includes(token)) return [];
    return [
      expression[index - 2] === "nameof"
        ? lastName(token)
        : literalOf(constants.get(lastName(token)) ?? token),
    ];
  });
  return parts.length === 0 || parts.includes(undefined) ? undefined : parts.join("");
}

/** The frameworks take a part that is not a number up to 65535 as 0, so "1.2.3-beta" is 1.2.0. */
function frameworkVersion(stated: string): string {
  const parts = stated.split(".").map((part) => (/^\s*\d+\s*$/.test(part) ? Number(part) : 0));
  return [0, 1, 2].map((place) => ((parts[place] ?? 0) > 65_535 ? 0 : (parts[place] ?? 0))).join(".");
}

/** Refuses a file that no framework would take for a plugin. Whether it compiles, only a server can say. */
export function readPluginInfo(code: Buffer, fileName: string): PluginInfo {
  const refuse = (cause: string): never => {
    throw new Refusal("invalid_input", `${truncate(fileName, 100)} is not a plugin: ${cause}.`);
  };
  const tokens = tokensOf(textOf(code, fileName));
  const at = tokens.findIndex(
    (token, index) =>
      /(^|\.)Info(Attribute)?$/.test(token) &&
      tokens[index + 1] === "(" &&
      ["[", ","].includes(tokens[index - 1] ?? ""),
  );
  if (at < 0) refuse('it has no [Info("Title", "Author", "1.0.0")]');
  const [given, constants] = [argumentsAt(tokens, at + 1), constantsIn(tokens)];
  const [title = "", author = "", version = ""] = PARAMETERS.map((parameter, place) => {
    const named = given.find(([name, mark]) => mark === ":" && name?.toLowerCase() === parameter)?.slice(2);
    return (
      evaluate(named ?? given[place] ?? [], constants) ??
      refuse(`the ${parameter} in its [Info] cannot be read`)
    );
  });
  const keyword = tokens.indexOf("class", at);
  const name = keyword < 0 ? "" : (tokens[keyword + 1] ?? "");
  if (!/^\w{1,80}$/.test(name) || tokens[keyword + 2] !== ":") refuse("no plugin class follows its [Info]");
  const short = (text: string): string => truncate(singleLine(text), 100);
  return { name, title: short(title), author: short(author), version: frameworkVersion(version) };
}
