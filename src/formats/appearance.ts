const NAMED_COLORS = new Map([
  ["red", 0xed4245],
  ["orange", 0xe67e22],
  ["yellow", 0xf0b232],
  ["green", 0x3ba55d],
  ["teal", 0x1abc9c],
  ["blue", 0x3498db],
  ["purple", 0x9b59b6],
  ["pink", 0xeb459e],
  ["grey", 0x80848e],
  ["gray", 0x80848e],
]);

export const COLOR_RULE = "must be a colour such as #ce422b, or a name such as red, green or blue";
export const IMAGE_RULE = "must be the http or https address of a picture";

export function parseColor(text: string): number | undefined {
  const typed = text.trim().toLowerCase();
  const digits = /^(?:#|0x)?([\da-f]{6}|[\da-f]{3})$/.exec(typed)?.[1];
  if (digits === undefined) return NAMED_COLORS.get(typed);
  return Number.parseInt(digits.length === 3 ? digits.replace(/./g, "$&$&") : digits, 16);
}

/** Discord fetches the picture, and refuses a whole message for an address that it does not like. */
export function parseImageUrl(text: string): string | undefined {
  const url = URL.parse(text.trim());
  const usable =
    url && /^https?:$/.test(url.protocol) && url.hostname.includes(".") && url.href.length <= 2000;
  return usable ? url.href : undefined;
}

/** A slash command's option is one line, in which `\n` stands for a break. */
export function withLineBreaks(text: string): string {
  return text.replaceAll("\\n", "\n");
}
