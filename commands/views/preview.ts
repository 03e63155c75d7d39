import { codeBlock, inline } from "../../src/discord/markdown.ts";
import { type Attachment, COLORS, type Message } from "../../src/discord/message.ts";
import { plural } from "../../src/formats/text.ts";

/** Lines that are shown as they are, such as those of a diff. */
export interface Details {
  readonly lines: readonly string[];
  readonly fileName: string;
}

const ROOM = 3800;

/** As many lines as fit in `room` characters, and all of them in a file if that is not all. */
export function excerptOf({ lines, fileName }: Details, room: number): { text: string; files: Attachment[] } {
  let used = 0;
  const head = lines.filter((line) => {
    used += line.length + 1 + (line.match(/``/g)?.length ?? 0) * 2;
    return used <= room;
  });
  const text = codeBlock(head.join("\n"), fileName.endsWith(".diff") ? "diff" : "");
  if (head.length === lines.length) return { text, files: [] };
  return {
    text: `${text}The file has all ${plural(lines.length, "line")}.`,
    files: [{ name: fileName, data: Buffer.from(lines.join("\n")) }],
  };
}

/** What stands above Confirm and Cancel: a question in plain text, and in Markdown what a yes would do. */
export function previewOf(
  question: string,
  lines: readonly (string | false | undefined)[] = [],
  details?: Details,
): Message {
  const said = lines.filter(Boolean).join("\n");
  const { text, files } = details ? excerptOf(details, ROOM - said.length) : { text: "", files: [] };
  const description = [said, text].filter(Boolean).join("\n") || undefined;
  return { embeds: [{ title: inline(question), description, color: COLORS.warning }], files };
}
