import { hash } from "node:crypto";
import { DAY } from "../../../core/clock.ts";
import type { Applicant } from "../applicants.ts";
import { dayOf } from "../days.ts";
import { dig, eventSchema, firstFault, isObject } from "./contract.ts";
import { labelOf, type Promoted, promote } from "./promotion.ts";

interface Kept {
  readonly applicant: Applicant;
  /** The same for every copy of an event. */
  readonly key: string;
  readonly receivedAt: number;
  readonly raw: string;
}

export interface SoundEvent extends Kept {
  /** The day that the event names. */
  readonly day: number;
  /** When it is taken to have happened. */
  readonly at: number;
  readonly promoted: Promoted;
}

export interface FaultyEvent extends Kept {
  readonly install: string | undefined;
  readonly reason: string;
}

const DATE_TIME = /^(\d{4}-\d\d-\d\d)[Tt]((?:[01]\d|2[0-3]):\d\d):(\d\d)(\.\d+)?([Zz]|[+-]\d\d:\d\d)$/;

/** RFC 3339, in milliseconds. `Date.parse` alone takes 30 February, and not a leap second. */
export function parseTimestamp(text: string): number | undefined {
  const [, date = "", minute, second, fraction = "", zone = ""] = DATE_TIME.exec(text) ?? [];
  if (new Date(date).getUTCDate() !== Number(date.slice(8))) return undefined;
  const time = Date.parse(
    `${date}T${minute}:${second === "60" ? 59 : second}${fraction.slice(0, 4)}${zone.toUpperCase()}`,
  );
  return Number.isNaN(time) ? undefined : time;
}

/** The same text for the same value, whatever its spacing, escapes and order of keys. */
function canonical(value: unknown): string {
  if (typeof value === "string") return `"${value.length}:${value}`;
  if (Array.isArray(value)) return `[${value.map(canonical).join()}]`;
  if (!isObject(value)) return String(value);
  let text = "{";
  for (const key of Object.keys(value).sort()) text += `${key.length}:${key}${canonical(value[key])},`;
  return `${text}}`;
}

/** Parsing rounds long numbers and hashing drops lone surrogates, so where those occur their spelling counts too. */
const LOSSY = /[:,[]\s*-?(?:[\d.]{16,}|[\d.]+[eE][+-]?\d{3,})|\\u[dD][89a-fA-F]../g;

function keyOf(value: unknown, raw: string): string {
  const exact = raw.match(LOSSY)?.map((piece) => piece.replace(/^[:,[]\s*/, "").toLowerCase());
  return hash("sha256", canonical(value) + (exact?.sort().join() ?? "")).slice(0, 32);
}

/** A player's clock that is further behind than this is not believed. */
export function oldestBelieved({ retention }: Applicant, now: number): number {
  return now - Math.min(retention ?? Number.POSITIVE_INFINITY, 365 * DAY);
}

/** `value` is `raw`, parsed. */
export function judge(
  value: unknown,
  raw: string,
  applicant: Applicant,
  receivedAt: number,
): SoundEvent | FaultyEvent {
  const faulty = (reason: string): FaultyEvent => ({
    ...{ applicant, key: keyOf(value, raw), receivedAt, raw },
    install: labelOf(dig(value, "properties", "anonymous_install_id")),
    reason: labelOf(reason) ?? "",
  });
  const { data: event, error } = eventSchema.safeParse(value);
  if (error) return faulty(firstFault(error));
  if (event.applicantId.toLowerCase() !== applicant.id)
    return faulty(`applicantId names another applicant: ${event.applicantId}`);
  const time = parseTimestamp(event.timestampUtc);
  if (time === undefined) return faulty(`timestampUtc is not a date and time: ${event.timestampUtc}`);
  const at = time >= oldestBelieved(applicant, receivedAt) ? Math.min(time, receivedAt) : receivedAt;
  const key = keyOf({ ...event, applicantId: applicant.id }, raw);
  return { applicant, key, receivedAt, raw, day: dayOf(time), at, promoted: promote(event, applicant) };
}
