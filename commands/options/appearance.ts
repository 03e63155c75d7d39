import { defineOption, invalid, type Option, option } from "../../src/dispatch/option.ts";
import { COLOR_RULE, IMAGE_RULE, parseColor, parseImageUrl } from "../../src/formats/appearance.ts";

/** The word "none" gives null, which takes away what was set. */
function clearable<Value>(
  description: string,
  { max, read, rule }: { max: number; read: (text: string) => Value | undefined; rule: string },
): Option<Value | null | undefined> {
  const text = option.text(description, { max });
  return defineOption<Value | null>({
    ...text,
    parse(raw, name) {
      const typed = text.parse(raw, name);
      const value = /^(none)?$/i.test(typed) ? null : read(typed);
      if (value === undefined) throw invalid(name, `${rule}, or none.`);
      return value;
    },
  }).optional();
}

export function wordsOption(description: string, max: number): Option<string | null | undefined> {
  return clearable(description, { max, read: (text) => text, rule: "must be text" });
}

export function colorOption(description: string): Option<number | null | undefined> {
  return clearable(description, { max: 20, read: parseColor, rule: COLOR_RULE });
}

export function imageOption(description: string): Option<string | null | undefined> {
  return clearable(description, { max: 2000, read: parseImageUrl, rule: IMAGE_RULE });
}
