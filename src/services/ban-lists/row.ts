import { DateTime } from "luxon";
import { singleLine, truncate } from "../../formats/text.ts";
import type { Ban } from "../../games/game.ts";
import { banEnd } from "../../games/rust/replies.ts";
import { steamIdIn } from "../players/names.ts";
import { tidy } from "../sanctions/adoption.ts";

export type BanRow = { readonly line: number } & ({ readonly ban: Ban } | { readonly fault: string });

export interface Cells {
  readonly id: string;
  readonly name: string;
  readonly reason: string;
  readonly expiry: string;
}

export const LARGEST_LIST_MB = 20;

/** Rust reads a number up to this as hours from now, which a file cannot say of when. */
const FIRST_UNIX_TIME = 315_360_000;
const FIRST_UNIX_MS = 100_000_000_000;
/** Not 01/02/2030, which is January to some and February to others. */
const DATE_FORMS = ["d.M.yyyy", "d MMM yyyy", "d-MMM-yyyy", "d MMMM yyyy", "MMM d, yyyy", "MMMM d, yyyy"].map(
  (form) => DateTime.buildFormatParser(form, { locale: "en-US" }),
);

function quoted(text: string): string {
  return `"${truncate(singleLine(text), 40)}"`;
}

function isoDateOf(typed: string): string | undefined {
  if (/^\d{4}[-/]\d\d[-/]\d\d$/.test(typed)) return typed.replaceAll("/", "-");
  for (const form of DATE_FORMS) {
    const day = DateTime.fromFormatParser(typed, form, { zone: "utc", locale: "en-US" });
    if (day.isValid) return day.toISODate();
  }
  return undefined;
}

/** Undefined if it cannot be read in one way only. A time with no zone is in UTC. */
function readExpiry(text: string): { until: Date | undefined } | undefined {
  if (/^(-1(\.0+)?|0(\.0+)?|never|none|null|perm|permanent|forever|)$/i.test(text))
    return { until: undefined };
  if (/^\d+(\.0+)?$/.test(text)) {
    const count = Number(text);
    return count > FIRST_UNIX_TIME
      ? { until: banEnd(count < FIRST_UNIX_MS ? count : Math.round(count / 1000)) }
      : undefined;
  }
  const [, typed = "", time = "00:00"] = /^(.{8,20}?)(?:[T ](\d\d:.+?))?(?: UTC)?$/i.exec(text) ?? [];
  const parsed = DateTime.fromISO(`${isoDateOf(typed)}T${time.replaceAll(" ", "")}`, { zone: "utc" });
  return parsed.isValid ? { until: parsed.startOf("second").toJSDate() } : undefined;
}

export function banRow(line: number, { id: typed, name, reason, expiry }: Cells): BanRow {
  const id = steamIdIn(typed);
  if (id === undefined) {
    const rounded = /^(\d[.,]\d+e\+?16|\d{17}[.,]0+)$/i.test(typed);
    return {
      line,
      fault: `${quoted(typed)} is ${rounded ? "an id that a spreadsheet has rounded" : "not a 17-digit Steam id"}`,
    };
  }
  const end = readExpiry(expiry);
  if (!end)
    return {
      line,
      fault: `the end ${quoted(expiry)} is not a Unix time, a date such as 2030-01-31, or "permanent"`,
    };
  return {
    line,
    ban: { player: { id, name: tidy(name, id) }, reason: tidy(reason, ""), ...end },
  };
}
