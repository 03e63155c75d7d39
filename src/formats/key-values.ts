/** Valve's KeyValues, with its keys in lower case, since Steam reads them in any. */
export type KeyValues = ReadonlyMap<string, string | KeyValues>;

/** A text that is never closed takes the rest, or each quote in it would be tried as another start. */
const TOKEN = /"((?:[^"\\]|\\[\s\S])*)"?|([{}])|\/\/.*/g;
const DEEPEST = 32;

/** The block with this name, wherever it stands in the text. Undefined if there is none, or it is cut off. */
export function findKeyValues(text: string, name: string): KeyValues | undefined {
  const start = new RegExp(`"${name}"\\s*\\{`, "i").exec(text);
  if (!start) return undefined;
  const open = [new Map<string, string | KeyValues>()];
  let key: string | undefined;
  for (const [, quoted, brace] of text.slice(start.index + start[0].length).matchAll(TOKEN)) {
    const block = open.at(-1);
    if (!block || open.length > DEEPEST) return undefined;
    if (brace === "}") {
      if (open.length === 1) return block;
      open.pop();
      key = undefined;
    } else if (brace === "{") {
      const inner = new Map<string, string | KeyValues>();
      block.set(key ?? "", inner);
      open.push(inner);
      key = undefined;
    } else if (quoted !== undefined && key === undefined) {
      key = quoted.toLowerCase();
    } else if (quoted !== undefined && key !== undefined) {
      block.set(key, quoted.replace(/\\(["\\])/g, "$1"));
      key = undefined;
    }
  }
  return undefined;
}

export function valueAt(block: KeyValues | undefined, ...path: string[]): string | undefined {
  const found = path.reduce<string | KeyValues | undefined>(
    (inner, key) => (typeof inner === "object" ? inner.get(key) : undefined),
    block,
  );
  return typeof found === "string" ? found : undefined;
}

/** Zero if it is missing or is no whole number. */
export function wholeAt(block: KeyValues | undefined, ...path: string[]): number {
  const digits = valueAt(block, ...path) ?? "";
  return /^\d{1,12}$/.test(digits) ? Number(digits) : 0;
}
