const MOST_TOKENS = 16;

/**
 * Splits a command's arguments as Rust does, faults included: `\"` is the only escape, single quotes group but
 * stay in the value, and an unclosed quote falls back to splitting at spaces.
 */
export function tokenize(text: string): string[] {
  const tokens = text.replaceAll('\\"', "&qute;").matchAll(/"([^"]*)"|('[^']*')|(\S+)/g);
  return Array.from(tokens, ([, quoted, single, bare]) =>
    (quoted?.trim() ?? single ?? bare ?? "").replaceAll("&qute;", '"'),
  ).slice(0, MOST_TOKENS);
}

/** `+name value` pairs. The first of two wins, and a switch with no value is 1. */
export function parseSwitches(argv: readonly string[]): Map<string, string> {
  const switches = new Map<string, string>();
  for (const [index, word] of argv.entries()) {
    const [name, next] = [word.slice(1).toLowerCase(), argv[index + 1]];
    if (/^[+-]/.test(word) && !switches.has(name))
      switches.set(name, next && !/^[+-]/.test(next) ? next : "1");
  }
  return switches;
}
