import { mapPaced } from "../../core/pace.ts";
import type { Ban } from "../../games/game.ts";
import { banCommand } from "../../games/rust/text.ts";
import { type BanRow, banRow } from "./row.ts";

const COMMAND = /^[ \t]*(?:global\.)?banid\s/im;
/** The game writes a quote as `\"` and leaves a backslash as it is, so a quote closes only before a space. */
const ARGUMENT = /"((?:\\"|[^"])*)"(?=\s|$)|([^\s"]+)(?=\s|$)/y;
const LONGEST_LINE = 5000;

export function isBansCfg(text: string): boolean {
  return COMMAND.test(text);
}

/** Undefined if its quotes do not pair up. */
function wordsOf(line: string): string[] | undefined {
  const words: string[] = [];
  for (let rest = line; rest !== ""; rest = rest.slice(ARGUMENT.lastIndex).trimStart()) {
    if (words.length > 0 && /^(#|\/\/)/.test(rest)) break;
    ARGUMENT.lastIndex = 0;
    const [whole, inQuotes, bare = ""] = ARGUMENT.exec(rest) ?? [];
    if (whole === undefined) return undefined;
    words.push(inQuotes?.replaceAll('\\"', '"').trim() ?? bare);
  }
  return words;
}

export function readBansCfg(text: string): Promise<BanRow[]> {
  return mapPaced(text.split("\n").entries(), ([index, raw]): BanRow | undefined => {
    const [line, content] = [index + 1, raw.trim()];
    if (content === "" || /^(#|\/\/)/.test(content)) return undefined;
    if (!COMMAND.test(content)) return { line, fault: "it is not a banid command" };
    if (content.length > LONGEST_LINE) return { line, fault: `it is longer than ${LONGEST_LINE} characters` };
    const words = wordsOf(content);
    if (!words || words.length > 5)
      return { line, fault: 'it does not have the form banid <id> "<name>" "<reason>" <end>' };
    const [, id = "", name = "", reason = "", expiry = ""] = words;
    return banRow(line, { id, name, reason, expiry });
  });
}

export async function writeBansCfg(bans: readonly Ban[]): Promise<string> {
  return (await mapPaced(bans, (ban) => `${banCommand(ban)}\r\n`)).join("");
}
