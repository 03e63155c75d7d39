export interface SplitLimits {
  readonly depth: number;
  readonly elements: number;
  /** In one element, or outside them. It bounds the memory that parsing one piece takes. */
  readonly values: number;
}

export interface Split {
  /** The document, with the array emptied. */
  readonly rest: string;
  /** The array's elements, as they were written. */
  readonly elements: readonly string[];
}

const [QUOTE, COMMA, BACKSLASH, OPEN_ARRAY, CLOSE_ARRAY, OPEN_OBJECT, CLOSE_OBJECT] = [...'",\\[]{}'].map(
  (mark) => mark.charCodeAt(0),
);

function closingQuote(text: string, opening: number): number {
  for (let at = text.indexOf('"', opening + 1); at >= 0; at = text.indexOf('"', at + 1)) {
    let backslashes = 0;
    while (text.charCodeAt(at - 1 - backslashes) === BACKSLASH) backslashes += 1;
    if (backslashes % 2 === 0) return at;
  }
  return text.length;
}

/** `trim` would also take spaces that JSON does not allow. */
function trimmed(piece: string): string {
  let [start, end] = [0, piece.length];
  while (start < end && " \t\r\n".includes(piece.charAt(start))) start += 1;
  while (end > start && " \t\r\n".includes(piece.charAt(end - 1))) end -= 1;
  return piece.slice(start, end);
}

/**
 * Cuts the array under a top-level key out of a JSON document, without building a value, so that each element can
 * be kept as written and parsed alone. The document is valid if `rest` and every element are. Returns the name of
 * a limit as soon as it is passed, or "repeated" if the key holds two arrays. It may throw a SyntaxError.
 */
export function splitJson(
  text: string,
  key: string,
  limits: SplitLimits,
): Split | keyof SplitLimits | "repeated" {
  const elements: string[] = [];
  let [depth, values, valuesOutside, stringStart, stringEnd] = [0, 0, 0, 0, 0];
  let [opened, closed, elementStart] = [-1, -1, -1];
  for (let at = 0; at < text.length; at++) {
    const mark = text.charCodeAt(at);
    if (mark === QUOTE) {
      stringStart = at;
      at = closingQuote(text, at);
      stringEnd = at + 1;
    } else if (mark === OPEN_ARRAY || mark === OPEN_OBJECT) {
      if (++depth > limits.depth) return "depth";
      if (++values > limits.values) return "values";
      if (depth !== 2 || mark !== OPEN_ARRAY || stringEnd === 0) continue;
      const name = text.slice(stringStart, stringEnd);
      stringEnd = 0;
      if (JSON.parse(name) !== key) continue;
      if (opened >= 0) return "repeated";
      [opened, elementStart, valuesOutside, values] = [at, at + 1, values, 0];
    } else if (mark === COMMA || mark === CLOSE_ARRAY || mark === CLOSE_OBJECT) {
      if (depth === 2 && elementStart >= 0) {
        const element = trimmed(text.slice(elementStart, at));
        if (element !== "" || mark === COMMA || elements.length > 0) elements.push(element);
        if (elements.length > limits.elements) return "elements";
        if (mark === COMMA) [elementStart, values] = [at + 1, 0];
        else [closed, elementStart, values] = [at, -1, valuesOutside];
      } else if (mark === COMMA && ++values > limits.values) return "values";
      if (mark !== COMMA) depth -= 1;
    }
  }
  if (opened < 0) return { rest: text, elements };
  return { rest: text.slice(0, opened + 1) + (closed < 0 ? "" : text.slice(closed)), elements };
}
