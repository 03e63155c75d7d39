import { Refusal } from "../../core/refusal.ts";
import { plural, singleLine, truncate } from "../../formats/text.ts";
import { decodeText } from "../../formats/text-file.ts";
import type { Ban } from "../../games/game.ts";
import { isBansCfg, readBansCfg } from "./bans-cfg.ts";
import { readBansCsv } from "./bans-csv.ts";
import { type BanRow, LARGEST_LIST_MB } from "./row.ts";

export interface BanFile {
  readonly bans: readonly Ban[];
  /** What is wrong with each line that holds no ban, as "line 3: …". */
  readonly faults: readonly string[];
}

const MOST_LINES = 250_000;

/** A spreadsheet keeps 15 digits of a number, and writes the last two of a Steam id as zeros. */
function looksRounded(bans: readonly Ban[]): boolean {
  return bans.length >= 3 && bans.every(({ player }) => player.id.endsWith("00"));
}

/** Reads a bans.cfg or a CSV file. Which it is shows in what it holds, whatever it is called. */
export async function readBanFile(name: string, bytes: Buffer): Promise<BanFile> {
  const shown = truncate(singleLine(name), 80);
  if (bytes.length > LARGEST_LIST_MB * 1024 * 1024)
    throw new Refusal(
      "invalid_input",
      `${shown} is larger than the limit of ${LARGEST_LIST_MB} MB. Split it.`,
    );
  const text = decodeText(bytes, shown).text.replace(/\r\n?/g, "\n");
  if (text.split("\n", MOST_LINES + 2).length > MOST_LINES + 1)
    throw new Refusal(
      "invalid_input",
      `${shown} has more than the limit of ${plural(MOST_LINES, "line")}. Split it.`,
    );
  const rows: BanRow[] = await (isBansCfg(text) || /\.cfg$/i.test(name)
    ? readBansCfg(text)
    : readBansCsv(text, shown));
  const bans = rows.flatMap((row) => ("ban" in row ? row.ban : []));
  const faults = rows.flatMap((row) => ("fault" in row ? `line ${row.line}: ${row.fault}` : []));
  if (bans.length === 0)
    throw new Refusal("invalid_input", `${shown} holds no bans${faults[0] ? `. See ${faults[0]}` : ""}.`);
  if (looksRounded(bans))
    throw new Refusal(
      "invalid_input",
      `Every id in ${shown} ends in 00, so a spreadsheet has rounded them. Export it again with the ids as text.`,
    );
  return { bans, faults };
}
