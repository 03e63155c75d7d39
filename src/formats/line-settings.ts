/** A file with one setting on a line, in which a later line wins. */
export interface LineSyntax {
  /** The setting that a line makes, with its name in the one spelling. Undefined for any other line. */
  read(line: string): readonly [name: string, value: string] | undefined;
  write(name: string, value: string): string;
}

/** What to set. Null takes the setting out. */
export type LineEdits = Readonly<Record<string, string | null>>;

/** Rust's `server.cfg`. A name without its group is the server's. Of unquoted text, the game keeps one word. */
export const SERVER_CFG: LineSyntax = {
  read(line) {
    const [, name, quoted, bare] = /^\s*([a-z][\w.]*)[ \t]+(?:"((?:\\"|[^"])*)"|(\S+))/i.exec(line) ?? [];
    if (!name) return undefined;
    return [(name.includes(".") ? name : `server.${name}`).toLowerCase(), quoted ?? bare ?? ""];
  },
  write: (name, value) => `${name} ${/^\d+$/.test(value) ? value : `"${value}"`}`,
};

/** LinuxGSM's configs, which a shell runs. */
export const SHELL_VARIABLES: LineSyntax = {
  read(line) {
    const [, name, double, single, bare] =
      /^\s*(\w+)=(?:"((?:\\.|[^"\\])*)"|'([^']*)'|(\S*))/.exec(line) ?? [];
    return name ? [name, double?.replace(/\\([$`"\\])/g, "$1") ?? single ?? bare ?? ""] : undefined;
  },
  write: (name, value) => `${name}="${value.replace(/[$`"\\]/g, "\\$&")}"`,
};

export function readLines(text: string, syntax: LineSyntax): Map<string, string> {
  return new Map(
    text
      .split(/\r\n?|\n/)
      .map(syntax.read)
      .filter((setting) => setting !== undefined),
  );
}

/** Changes the line that counts, or adds one at the end. Every other line stays as it is. */
export function editLines(text: string, syntax: LineSyntax, edits: LineEdits): string {
  const newline = /\r\n?|\n/.exec(text)?.[0] ?? "\n";
  let lines: string[] = text.match(/[^\r\n]*(?:\r\n?|\n)|[^\r\n]+/g) ?? [];
  for (const [name, value] of Object.entries(edits)) {
    const sets = (line: string): boolean => syntax.read(line)?.[0] === name;
    const index = lines.findLastIndex(sets);
    const line = lines[index];
    if (value === null) {
      lines = lines.filter((each) => !sets(each));
    } else if (line === undefined) {
      lines = [
        ...lines.map((each) => (/[\r\n]$/.test(each) ? each : each + newline)),
        syntax.write(name, value) + newline,
      ];
    } else if (syntax.read(line)?.[1] !== value) {
      lines[index] = syntax.write(name, value) + (/[\r\n]+$/.exec(line)?.[0] ?? "");
    }
  }
  return lines.join("");
}
