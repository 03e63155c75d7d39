import { pipeline } from "node:stream/promises";
import { setImmediate as giveWay } from "node:timers/promises";
import { type Info, parse } from "csv-parse";
import { stringify } from "csv-stringify/sync";
import { messageOf } from "../../core/errors.ts";
import { mapPaced } from "../../core/pace.ts";
import { Refusal } from "../../core/refusal.ts";
import { listSome, truncate } from "../../formats/text.ts";
import type { Case } from "../cases/case.ts";
import { type BanRow, banRow, type Cells } from "./row.ts";

interface Row {
  readonly line: number;
  readonly cells: readonly string[];
}

type Columns = Readonly<Record<keyof Cells, number>>;

/** What other tools call the columns, without case and punctuation. Earlier ones come first. */
const HEADINGS: Readonly<Record<keyof Cells, readonly string[]>> = {
  id: ["steamid", "steamid64", "steam64", "steam64id", "steam", "playerid", "userid", "identifier", "id"],
  name: ["name", "playername", "username", "displayname", "nickname", "player"],
  reason: ["reason", "banreason", "notes", "note"],
  expiry: [
    "expires",
    "expiry",
    "expiresat",
    "expiresutc",
    "expirydate",
    "expiration",
    "until",
    "banneduntil",
    "end",
    "ends",
  ],
};
/** A column that may say when bans end. Passing over it would make every one of them permanent. */
const ABOUT_LENGTH = /expir|until|duration|length|unban|enddate|endtime|endsat/;
const DELIMITERS = [",", ";", "\t", "|"];
const ROWS_SEARCHED = 20;
/** Small, because csv-parse makes an error, stack and all, of each row that is shorter or longer than the first. */
const SLICE_BYTES = 4096;

/** Without what keeps a spreadsheet from reading it as a formula or a number. */
function unguarded(cell: string): string {
  return cell
    .trim()
    .replace(/^="(.*)"$/s, "$1")
    .replace(/^'(?=[=+\-@\t\r＝＋－＠]|\d{17}$)/, "");
}

function keysOf(row: readonly string[]): string[] {
  return row.map((cell) => cell.toLowerCase().replace(/[^a-z0-9]/g, ""));
}

function columnsOf(row: readonly string[]): Columns {
  const keys = keysOf(row);
  const find = (column: keyof Cells): number =>
    HEADINGS[column].map((name) => keys.indexOf(name)).find((index) => index >= 0) ?? -1;
  return { id: find("id"), name: find("name"), reason: find("reason"), expiry: find("expiry") };
}

/** The delimiter that splits the first line with a heading or an id into the most cells. */
function delimiterOf(text: string): string {
  const lines = text
    .split("\n", ROWS_SEARCHED)
    .map((line) => line.replace(/"[^"]*"/g, (cell) => cell.replace(/[,;\t|]/g, "")));
  const isKey = (line: string): boolean => columnsOf(line.split(/[,;\t|]/)).id >= 0 || /\d{17}/.test(line);
  const line = lines.find(isKey) ?? "";
  return DELIMITERS.toSorted((a, b) => line.split(b).length - line.split(a).length)[0] ?? ",";
}

async function* slicesOf(bytes: Buffer): AsyncGenerator<Buffer> {
  for (let from = 0; from < bytes.length; from += SLICE_BYTES)
    yield giveWay(bytes.subarray(from, from + SLICE_BYTES));
}

async function recordsOf(text: string, name: string): Promise<Row[]> {
  const options = {
    delimiter: delimiterOf(text),
    info: true,
    relaxColumnCount: true,
    relaxQuotes: true,
    ltrim: true,
    skipEmptyLines: true,
  };
  const rows: Row[] = [];
  const keep = async (records: AsyncIterable<{ record: string[]; info: Info }>): Promise<void> => {
    for await (const { record, info } of records) {
      const cells = record.map(unguarded);
      if (cells.some(Boolean) && !cells[0]?.startsWith("#")) rows.push({ line: info.lines, cells });
    }
  };
  try {
    await pipeline(slicesOf(Buffer.from(text)), parse(options), keep);
    return rows;
  } catch (error) {
    throw new Refusal("invalid_input", `${name} cannot be read as CSV: ${truncate(messageOf(error), 200)}.`);
  }
}

/** Without headings, the columns are id, name, reason and end. */
export async function readBansCsv(text: string, name: string): Promise<BanRow[]> {
  const records = await recordsOf(text, name);
  const top = records
    .slice(0, ROWS_SEARCHED)
    .findIndex(({ cells }) => columnsOf(cells).id >= 0 && !/\d{17}/.test(cells.join()));
  const headings = records[top]?.cells;
  if (!headings && !/\d{17}|e\+?16$/i.test(records[0]?.cells[0] ?? "0".repeat(17)))
    throw new Refusal(
      "invalid_input",
      `${name} has no column of Steam ids. Give it the headings steam_id, name, reason and expires.`,
    );
  const columns = headings ? columnsOf(headings) : { id: 0, name: 1, reason: 2, expiry: 3 };
  const unread =
    columns.expiry < 0 ? (headings?.filter((cell) => ABOUT_LENGTH.test(keysOf([cell]).join())) ?? []) : [];
  if (unread.length > 0)
    throw new Refusal(
      "invalid_input",
      `${name} has the column ${listSome(unread)}. Give the moment at which each ban ends in a column called expires.`,
    );
  return mapPaced(records.slice(top + 1), ({ line, cells }): BanRow | undefined => {
    if (cells.join() === headings?.join()) return undefined;
    // A comma that was not quoted would move the end into another column.
    if (headings && cells.slice(headings.length).some(Boolean))
      return { line, fault: "it has more cells than there are headings" };
    const cell = (column: keyof Cells): string => cells[columns[column]] ?? "";
    return banRow(line, {
      id: cell("id"),
      name: cell("name"),
      reason: cell("reason"),
      expiry: cell("expiry"),
    });
  });
}

/** A cell that a spreadsheet would run as a formula gets a `'` in front. */
function lineOf(cells: readonly (string | number)[]): string {
  // Quoting every text also keeps a cell whole for a spreadsheet that splits at semicolons.
  return stringify([cells], { escape_formulas: true, quoted_string: true, record_delimiter: "\r\n" });
}

/** The mark at the start tells Excel that it is UTF-8. */
export async function writeBansCsv(bans: readonly Case[]): Promise<string> {
  const headings = ["steam_id", "name", "reason", "expires", "servers", "case", "banned_at", "banned_by"];
  const lines = await mapPaced(bans, ({ id, at, playerId, playerName, reason, until, servers, actor }) =>
    lineOf([
      ...[playerId, playerName, reason, until?.toISOString() ?? "permanent"],
      ...[servers?.join(" ") ?? "all", id, at.toISOString(), actor.name],
    ]),
  );
  return `\uFEFF${lineOf(headings)}${lines.join("")}`;
}
