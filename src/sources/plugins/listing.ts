import { z } from "zod";
import { singleLine, truncate } from "../../formats/text.ts";

/** A plugin's newest release, as a catalogue lists it. It is plain JSON. */
export interface Listing {
  /** Its file's name without `.cs`. */
  readonly name: string;
  readonly author: string;
  readonly version: string;
  /** Such as "uMod". */
  readonly marketplace: string;
  readonly page?: string | undefined;
  /** Undefined if staff must fetch it themselves. */
  readonly download?: { readonly from: string; readonly id: string } | undefined;
}

export interface PluginSource {
  readonly name: string;
  /** How often it may be asked. */
  readonly perMinute?: number;
  /** The plugins whose file has this name. */
  search(name: string, title: string): Promise<Listing[]>;
  download?(id: string): Promise<Buffer>;
}

export const LARGEST_DOWNLOAD = { limitBytes: 8 * 1024 * 1024, timeoutMs: 60_000 } as const;

/** Catalogues leave fields out, or null, and write some versions and ids as numbers. */
export const looseText: z.ZodType<string> = z
  .union([z.string(), z.number()])
  .transform((value) => truncate(singleLine(String(value)), 300))
  .catch("");

export function versionIn(stated: string): string {
  return truncate(stated.replace(/^v/i, ""), 30);
}

export function pageAt(url: string): string | undefined {
  const address = URL.parse(url);
  return address && /^https?:$/.test(address.protocol) ? address.href : undefined;
}

/** "Door Timer", "door-timer" and "DoorTimer.cs" are one name. */
export function foldName(name: string): string {
  return name.toLowerCase().replace(/\.(cs|zip)$|[^\p{L}\p{N}]/gu, "");
}

/** Plugins change hands, so an author may be "first/second" in the source and "second" in a catalogue. */
export function sameAuthor(a: string, b: string): boolean {
  const peopleIn = (authors: string): string[] =>
    authors
      .split(/[/,&+|()]| (?:and|by) /)
      .flatMap((person) => [person, ...person.split(/[\s#]/).filter((word) => word.length > 3)])
      .map(foldName)
      .filter((person) => person !== "");
  const others = peopleIn(b);
  return peopleIn(a).some((person) => others.includes(person));
}
