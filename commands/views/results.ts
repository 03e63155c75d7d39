import { codeBlock, inline, literal } from "../../src/discord/markdown.ts";
import type { Message } from "../../src/discord/message.ts";
import { plural } from "../../src/formats/text.ts";
import type { ServerResult } from "../../src/services/servers/each-server.ts";
import type { Begun } from "../../src/services/servers/power-switch.ts";
import { type Details, excerptOf } from "./preview.ts";

const LINES_SHOWN = 10;
const LONGEST_INLINE = 1700;

/** A line for each server. Of many, only those that refused are named. */
export function serverResults<Value>(
  results: readonly ServerResult<Value>[],
  done: (value: Value) => string,
): Message {
  const refused = results.filter(({ refusal }) => refusal);
  const lineOf = (result: ServerResult<Value>): string =>
    `**${inline(result.server.name)}**: ${result.refusal ? `❌ ${literal(result.refusal.message)}` : done(result.value)}`;
  if (results.length <= LINES_SHOWN) return { content: results.map(lineOf).join("\n") };
  const summary = `Done on ${results.length - refused.length} of ${plural(results.length, "server")}.`;
  if (refused.length === 0) return { content: summary };
  return textReply(
    summary,
    refused.map(({ server, refusal }) => `${server.id}: ${refusal?.message}`).join("\n"),
    "refused.txt",
  );
}

/** Text as it is: in a code block if it fits in a message, and otherwise as a file. */
export function textReply(heading: string, text: string, fileName: string): Message {
  const block = codeBlock(text);
  if (block.length <= LONGEST_INLINE) return { content: `${heading}\n${block}` };
  return { content: heading, files: [{ name: fileName, data: Buffer.from(text) }] };
}

/** As `textReply`, where the first lines are worth seeing even if the rest do not fit. */
export function linesReply(heading: string, details: Details): Message {
  const { text, files } = excerptOf(details, LONGEST_INLINE - heading.length);
  return { content: `${heading}\n${text}`, files };
}

export function begunReply(sentence: string, { server, operation }: Begun): Message {
  const { staffLog } = server.channels;
  return {
    content: `${sentence} It is operation ${operation.id}${staffLog ? `, which <#${staffLog}> follows` : ""}.`,
  };
}

export function playersOnline(players: number | undefined): string {
  return players === undefined ? "any players" : plural(players, "player");
}
