import { sfmt, timeSpan } from "./sfmt.ts";

/** A number is a count of seconds wherever a placeholder gives it a time format. */
export type TemplateValues = Readonly<Record<string, string | number>>;

/** Makes a text value safe for where the result is going. `before` is the template up to the placeholder. */
export type Escape = (value: string, before: string) => string;

const PLACEHOLDER = /\{(\w+)(?::([^{}]*))?\}/g;
const SFMT = "sfmt::";

/**
 * Fills `{name}` and `{name:sfmt::…}`. `{0}` is the first value, so a line from an Oxide language file works as
 * it is. Values are filled in one pass: one that looks like a placeholder stays text.
 */
export function renderTemplate(
  template: string,
  values: TemplateValues,
  makeSafe: Escape = (value) => value,
): string {
  return template.replace(
    PLACEHOLDER,
    (placeholder: string, name: string, format: string | undefined, offset: number): string => {
      const value = Object.hasOwn(values, name) ? values[name] : Object.values(values)[Number(name)];
      if (value === undefined) return placeholder;
      if (typeof value === "string") return makeSafe(value, template.slice(0, offset));
      if (format === undefined) return String(value);
      // A format of optional units ends in the space after the last one that is shown.
      return format.startsWith(SFMT)
        ? sfmt(format.slice(SFMT.length), value).trimEnd()
        : timeSpan(format, value);
    },
  );
}

export function placeholdersOf(template: string): string[] {
  return [...new Set(Array.from(template.matchAll(PLACEHOLDER), ([, name = ""]) => name))];
}
