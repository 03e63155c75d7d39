import { parse } from "dotenv";
import { Refusal } from "../core/refusal.ts";

const ASSIGNMENT = /^\s*(?:export\s+)?([\w.-]+)\s*=\s*(.*)$/;

/**
 * Reads `NAME=value` lines. A line that would be skipped or cut short is refused, since a password that is
 * silently wrong is the hardest fault to find. No message quotes a value.
 */
export function parseEnvFile(text: string, file: string): Record<string, string> {
  const variables: Record<string, string> = {};
  for (const [index, line] of text.split(/\r\n|\r|\n/).entries()) {
    if (/^\s*(#|$)/.test(line)) continue;
    const [, name, value = ""] = ASSIGNMENT.exec(line) ?? [];
    const fault = name === undefined ? "write NAME=value, or start a comment with #" : faultIn(value.trim());
    if (fault || name === undefined) {
      throw new Refusal("invalid_config", `${file}:${index + 1}: ${name ? `${name}: ` : ""}${fault}.`);
    }
    // Double quotes would turn the \r and \n of a Windows path into line breaks.
    const literal = /^"([^"']*)"\s*(#.*)?$/.exec(value.trim())?.[1];
    variables[name] = literal ?? parse(`value=${value}`).value ?? "";
  }
  return variables;
}

function faultIn(value: string): string | undefined {
  if (/^[“”„‘’]/.test(value)) return 'curly quotes are not quotes. Retype them as straight ones (")';
  if (/^["'`]/.test(value)) {
    return /^(["'`]).*\1\s*(#.*)?$/.test(value)
      ? undefined
      : "the quote is not closed at the end of the value";
  }
  return /^[^#]*[^\s#]#/.test(value) ? "a # starts a comment. Put the value in single quotes" : undefined;
}

/** Sets variables in a file's text. A value that is replaced stays behind as a comment. */
export function withVariables(text: string, variables: Readonly<Record<string, string>>): string {
  const ending = text.includes("\r\n") ? "\r\n" : "\n";
  return Object.entries(variables).reduce((result, [name, value]) => {
    const quote = /^[\w.-]*$/.test(value)
      ? ""
      : (["'", '"', "`"].find((mark) => !value.includes(mark)) ?? "'");
    const line = `${name}=${quote}${value}${quote}`;
    const assignment = new RegExp(`^[ \\t]*(?:export\\s+)?${name}[ \\t]*=[ \\t]*(.*)$`, "gm");
    if (!assignment.test(result)) return `${result}${/(^|\n)$/.test(result) ? "" : ending}${line}${ending}`;
    return result.replace(assignment, (old: string, held: string) =>
      held === "" ? line : `# ${old}${ending}${line}`,
    );
  }, text);
}
