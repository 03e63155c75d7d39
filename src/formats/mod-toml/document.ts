import { Refusal } from "../../core/refusal.ts";
import type { TomlValue } from "../toml/parse.ts";
import { formatModValue, scanValue } from "./values.ts";

/** A header or a `key = value`. `start` and `end` span its whole lines. */
interface Statement {
  readonly table: string;
  readonly start: number;
  readonly end: number;
  readonly entry?: { readonly key: string; readonly value: TomlValue; readonly range: [number, number] };
}

interface Parsed {
  readonly statements: Statement[];
  readonly tables: Map<string, Map<string, TomlValue>>;
  readonly faults: { readonly line: number; readonly message: string }[];
  unclosed: boolean;
}

const LINE = /([^\r\n]*)(\r\n?|\n|$)/y;

function lineAt(text: string, start: number): { content: string; end: number } {
  LINE.lastIndex = start;
  const [whole = "", content = ""] = LINE.exec(text) ?? [];
  return { content, end: start + whole.length };
}

function parse(text: string): Parsed {
  const parsed: Parsed = { statements: [], tables: new Map(), faults: [], unclosed: false };
  let [table, line] = ["", 1];
  for (let start = 0; start < text.length; ) {
    let { content, end } = lineAt(text, start);
    const bare = content.split("#", 1).join().trim();
    const equals = bare.indexOf("=") > 0 ? content.indexOf("=") : -1;
    if (/^\[.+\]$/.test(bare)) {
      table = bare.slice(1, -1).trim();
      parsed.tables.set(table, parsed.tables.get(table) ?? new Map());
      parsed.statements.push({ table, start, end });
    } else if (equals > 0) {
      const key = content.slice(0, equals).trim();
      const from = start + content.length - content.slice(equals + 1).trimStart().length;
      const { value, end: to } = scanValue(text, from);
      if (value === undefined) {
        parsed.faults.push({ line, message: "a quote or bracket is never closed, so the rest is ignored" });
        return { ...parsed, unclosed: true };
      }
      end = lineAt(text, to).end;
      parsed.tables.set(table, (parsed.tables.get(table) ?? new Map()).set(key, value));
      parsed.statements.push({ table, start, end, entry: { key, value, range: [from, to] } });
    } else if (bare !== "") {
      parsed.faults.push({ line, message: "this is neither a [table] nor key = value, so it is ignored" });
    }
    line += text.slice(start, end).match(/\r\n?|\n/g)?.length ?? 0;
    start = end;
  }
  return parsed;
}

/**
 * A file in DedicatedServerMod's dialect, which a standard TOML parser would refuse or misread: a table's name is
 * the literal text in its brackets, repeats merge with the last value winning, and any bare word is a string.
 * An edit changes no byte but those of its own value.
 */
export class ModToml {
  #text: string;
  #parsed: Parsed;

  constructor(
    text: string,
    private readonly name: string,
  ) {
    this.#text = text;
    this.#parsed = parse(text);
  }

  toString(): string {
    return this.#text;
  }

  /** The lines that the server skips. */
  get warnings(): string[] {
    return this.#parsed.faults.map(({ line, message }) => `${this.name}:${line}: ${message}.`);
  }

  /** The keys above the first header are in the table "". */
  get tables(): ReadonlyMap<string, ReadonlyMap<string, TomlValue>> {
    return this.#parsed.tables;
  }

  tablesUnder(prefix: string): string[] {
    return [...this.tables.keys()].filter((name) => name.startsWith(`${prefix}.`));
  }

  get(table: string, key: string): TomlValue | undefined {
    return this.tables.get(table)?.get(key);
  }

  text(table: string, key: string): string {
    const value = this.get(table, key) ?? "";
    return typeof value === "object" ? "" : String(value).trim();
  }

  /** Trimmed, without the blank ones. */
  texts(table: string, key: string): string[] {
    return [this.get(table, key) ?? []].flat().flatMap((item) => String(item).trim() || []);
  }

  flag(table: string, key: string, fallback: boolean): boolean {
    const word = this.text(table, key).toLowerCase();
    return word === "true" || (word !== "false" && fallback);
  }

  set(table: string, key: string, value: TomlValue): void {
    const own = this.#parsed.statements.filter((each) => each.table === table);
    const range = own.findLast(({ entry }) => entry?.key === key)?.entry?.range;
    const spelled = formatModValue(value);
    if (range) {
      const staysFloat = /^-?\d+$/.test(spelled) && /^-?\d+\.\d+$/.test(this.#text.slice(...range));
      this.#splice(range, staysFloat ? `${spelled}.0` : spelled);
      return;
    }
    const ending = /\r\n?|\n/.exec(this.#text)?.[0] ?? "\n";
    const at = own.at(-1)?.end ?? (table === "" ? 0 : this.#text.length);
    const unfinished = at > 0 && !/[\r\n]/.test(this.#text.charAt(at - 1)) ? [""] : [];
    const header = own.length > 0 || table === "" ? [] : [...(at > 0 ? [""] : []), `[${table}]`];
    this.#splice([at, at], [...unfinished, ...header, `${key} = ${spelled}`, ""].join(ending));
  }

  /** Comments between its lines stay. */
  removeTable(table: string): void {
    for (const { start, end } of this.#parsed.statements.filter((each) => each.table === table).reverse())
      this.#splice([start, end], "");
  }

  #splice([start, end]: readonly [number, number], replacement: string): void {
    if (this.#parsed.unclosed) throw new Refusal("invalid_input", `${this.warnings.at(-1)} Mend that first.`);
    this.#text = this.#text.slice(0, start) + replacement + this.#text.slice(end);
    this.#parsed = parse(this.#text);
  }
}
