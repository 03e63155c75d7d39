import { pageOf } from "../../src/core/page.ts";
import { codeBlock } from "../../src/discord/markdown.ts";
import { COLORS } from "../../src/discord/message.ts";
import type { Reply } from "../../src/dispatch/command.ts";
import { plural, truncate } from "../../src/formats/text.ts";

export interface Listed<Item> {
  readonly title: string;
  readonly items: readonly Item[];
  /** Only the items of the page that is shown are worded. */
  readonly lineOf: (item: Item) => string;
  readonly empty: string;
  readonly footer?: string | undefined;
  /** The default suits lines of up to 270 characters. */
  readonly perPage?: number;
}

const ROOM = 4050;

/** One page of a list, a line for each item. A line that is too long is cut, so that it hides no other. */
export function listPage<Item>(
  { title, items, lineOf, empty, footer, perPage = 15 }: Listed<Item>,
  wanted: number,
): Reply {
  const page = pageOf(items, wanted, perPage);
  const lines = page.items.map(lineOf);
  const fits = lines.join("\n").length <= ROOM;
  const description = lines
    .map((line) => (fits ? line : truncate(line, Math.floor(ROOM / perPage) - 1)))
    .join("\n");
  const embed = { title, description: description || empty, color: COLORS.neutral };
  return { embeds: [footer ? { ...embed, footer: { text: footer } } : embed], page };
}

/** Lines for a preview, which has no pages: as many as fit, and all of them in a file if that is not all. */
export function previewLines(
  heading: string,
  lines: readonly string[],
  fileName: string,
  language = "",
): Reply {
  const room = 1850 - heading.length;
  let used = 0;
  const head = lines.filter((line) => {
    used += line.length + 1 + (line.match(/``/g)?.length ?? 0) * 2;
    return used <= room;
  });
  const content = `${heading}\n${codeBlock(head.join("\n"), language)}`;
  if (head.length === lines.length) return { content };
  const files = [{ name: fileName, data: Buffer.from(lines.join("\n")) }];
  return { content: `${content}The file has all ${plural(lines.length, "line")}.`, files };
}
