import { type Page, pageOf } from "../../src/core/page.ts";
import { COLORS } from "../../src/discord/message.ts";
import type { Reply } from "../../src/dispatch/command.ts";
import { truncate } from "../../src/formats/text.ts";

export interface Listing<Item> {
  /** In Markdown, and where there is something to count, with the count first: "3 backups of EU Main". */
  readonly title: string;
  /** Only the items of the page that is shown are worded. */
  readonly lineOf: (item: Item) => string;
  readonly empty?: string;
  /** What stands above the list on every page. */
  readonly note?: string | undefined;
  readonly footer?: string | undefined;
}

const ROOM = 4050;

/** One page of a list, a line for each item. A line that is too long is cut, so that it hides no other. */
export function listView<Item>(
  page: Page<Item>,
  { title, lineOf, empty = "There are none.", note = "", footer }: Listing<Item>,
): Reply {
  const room = ROOM - note.length;
  const lines = page.items.map((item) => lineOf(item));
  const fits = lines.join("\n").length <= room;
  const body = lines.map((line) => (fits ? line : truncate(line, Math.floor(room / lines.length) - 1)));
  const description = [note, body.join("\n") || empty].filter(Boolean).join("\n");
  const embed = { title, description, color: COLORS.neutral };
  return { embeds: [footer ? { ...embed, footer: { text: footer } } : embed], page };
}

/** For a list that is all at hand. The default for `perPage` suits lines of up to 270 characters. */
export function listPage<Item>(
  { items, perPage = 15, ...listing }: Listing<Item> & { items: readonly Item[]; perPage?: number },
  wanted: number,
): Reply {
  return listView(pageOf(items, wanted, perPage), listing);
}
