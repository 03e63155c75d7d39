import { z } from "zod";
import { SECOND } from "../../core/clock.ts";
import type { Player } from "../game.ts";
import { STEAM_ID } from "./text.ts";

export type Named = Pick<Player, "id" | "name">;

export const CHAT_CHANNELS = ["global", "team", "server", "cards", "local", "clan", "direct"] as const;
export type ChatChannel = (typeof CHAT_CHANNELS)[number];

export interface Joined {
  readonly player: Player;
}

/** An owner or a moderator is connecting. Their join follows once they have loaded. */
export interface Announced {
  readonly playerId: string;
}

export interface Left {
  readonly player: Named;
}

export interface Chatted {
  readonly player: Named;
  readonly channel: ChatChannel;
  readonly text: string;
  /** By the game's clock, in whole seconds. */
  readonly saidAt?: Date | undefined;
}

export interface Died {
  readonly victim: Named;
  readonly kind: "player" | "npc" | "entity" | "suicide" | "environment";
  /** The game's word for it: the killer's name, a prefab such as `bear`, or a damage type such as `Fall`. */
  readonly cause: string;
  /** Set only if another player did it. */
  readonly killer?: Named | undefined;
  readonly position?: { readonly x: number; readonly y: number; readonly z: number } | undefined;
}

/** All but the reporter is what the reporter's client chose to send. */
export interface Reported {
  readonly reporter: Named;
  /** Unset for feedback about the game or the server. */
  readonly target?: Named | undefined;
  readonly category: string;
  readonly subject: string;
  readonly message: string;
}

export type RustEvent =
  | ({ readonly type: "join" } & Joined)
  | ({ readonly type: "admin" } & Announced)
  | ({ readonly type: "leave" } & Left)
  | ({ readonly type: "chat" } & Chatted)
  | ({ readonly type: "death" } & Died)
  | ({ readonly type: "report" } & Reported);

/** The name of a player who is on the server now. */
export type NameOf = (id: string) => string | undefined;

/** The console's copy of a chat line. All that follows the prefix is a player's own text. */
const CHAT_ECHO = /^\[(?:Global|Team|Server|Cards|Local|Clan|ExternalDM|(?:\w+ )?CHAT)\] .* : /s;
const CONNECTION = /^([\d.]{7,15}|\[?[\da-f:]+\]?):\d{1,5}\/(\d{17})\/(.*)$/s;
const WOKE = /^(.*) joined \[\w+\/\d{17}\]$/;
const BORN = /^(.*) with steamid (\d{17}) joined from ip (\S+):\d{1,5}$/;
const NUMBER = String.raw`(-?\d{1,9}(?:\.\d+)?)`;
const KILLED = new RegExp(
  String.raw`^(.*?)\[(\d{17})\] was killed by (.+) at \(${NUMBER}, ${NUMBER}, ${NUMBER}\)$`,
);
const DIED = /^(.*)\[(\d{17})\] died \((\w+)\)$/;
const LEAVING = " disconnecting: ";
/** No event's line is longer, and so no pattern is ever tried on a large reply. */
const LONGEST_LINE = 4500;
/** In letters as a reader counts them. */
const LONGEST_NAME = 32;

const FEEDBACK = ["general", "bug", "cheat", "abuse", "idea", "offensive_content", "break_server_rules"];

const steamId = z.string().regex(STEAM_ID);
const chatFrame = z.object({
  Channel: z.int(),
  Message: z.string(),
  UserId: steamId,
  Username: z.string(),
  Time: z.uint32().positive().optional().catch(undefined),
});

/** What a report holds, over RCON and over HTTP alike. Its kind is a word, or its number in the feedback form. */
export const reportFields = z.object({
  TargetId: z.string().nullish(),
  TargetName: z.string().nullish(),
  Subject: z.string().nullish(),
  Message: z.string().nullish(),
  Type: z.union([z.string(), z.number()]).nullish(),
});
const reportFrame = reportFields.extend({ PlayerId: steamId, PlayerName: z.string() });

function payload<Parsed>(schema: z.ZodType<Parsed>, text: string): Parsed | undefined {
  try {
    return schema.safeParse(JSON.parse(text)).data;
  } catch {
    return undefined;
  }
}

function chattedOf({ Channel, Message, UserId, Username, Time }: z.infer<typeof chatFrame>): Chatted {
  return {
    player: { id: UserId, name: Username },
    // A channel that a later build adds may be private.
    channel: CHAT_CHANNELS[Channel] ?? "direct",
    // The game puts zero-width spaces inside angle brackets.
    text: Message.replaceAll("\u200B", ""),
    saidAt: Time === undefined ? undefined : new Date(Time * SECOND),
  };
}

function parseChat(frame: string): RustEvent | undefined {
  const chat = payload(chatFrame, frame);
  return chat && { type: "chat", ...chattedOf(chat) };
}

/** Players' lines in the answer to `chat.tail`, oldest first. */
export function parseChatHistory(text: string): Chatted[] {
  const entries = payload(z.array(chatFrame.optional().catch(undefined)), text) ?? [];
  return entries.flatMap((entry) => (entry ? chattedOf(entry) : []));
}

export function reportOf(reporter: Named, fields: z.infer<typeof reportFields>): Reported {
  const { TargetId, TargetName, Subject, Message, Type } = fields;
  const targetId = steamId.safeParse(TargetId).data;
  return {
    reporter,
    target: targetId === undefined ? undefined : { id: targetId, name: TargetName || targetId },
    category: (typeof Type === "number" ? FEEDBACK[Type] : Type) || "general",
    subject: Subject ?? "",
    message: Message ?? "",
  };
}

function parseReport(frame: string): RustEvent | undefined {
  const report = payload(reportFrame, frame);
  return report && { type: "report", ...reportOf({ id: report.PlayerId, name: report.PlayerName }, report) };
}

function fitsName(text: string): boolean {
  if (text.length <= LONGEST_NAME) return true;
  return [...new Intl.Segmenter().segment(text.replaceAll("\u200B", ""))].length <= LONGEST_NAME;
}

/**
 * A line that quotes a player, as chat plugins' lines and reasons for leaving do, has a colon before their text.
 * So a name with a colon is believed only if it is the name that the player is known by. Nor is one that is too
 * long: the `NetworkId` line ends in a name in brackets, which could be `[<id>] died (Cold`.
 */
function isBelievable({ id, name }: Named, nameOf: NameOf): boolean {
  const known = nameOf(id);
  return known === undefined ? !name.includes(":") && fitsName(name) : known === name;
}

function parseConnection(line: string, nameOf: NameOf): RustEvent | undefined {
  const [, address, id, rest] = CONNECTION.exec(line) ?? [];
  if (id === undefined || rest === undefined) return undefined;
  const known = nameOf(id);
  if (known !== undefined && rest.startsWith(known + LEAVING))
    return { type: "leave", player: { id, name: known } };
  if (/^[^:]* has auth level [12]$/.test(rest)) return { type: "admin", playerId: id };
  const name = WOKE.exec(rest)?.[1];
  return name === undefined || name.includes(":")
    ? undefined
    : { type: "join", player: { id, name, address } };
}

function parseFirstJoin(line: string): RustEvent | undefined {
  const [, name, id, address] = BORN.exec(line) ?? [];
  if (id === undefined || name === undefined || name.includes(":")) return undefined;
  return { type: "join", player: { id, name, address } };
}

function causeOf(victim: Named, by: string): Pick<Died, "kind" | "cause" | "killer"> {
  const [, name, id] = /^(.*)\[(\d+)\]$/.exec(by) ?? [];
  if (id === victim.id || by === "Suicide") return { kind: "suicide", cause: "Suicide" };
  if (id !== undefined && name !== undefined)
    return STEAM_ID.test(id)
      ? { kind: "player", cause: name, killer: { id, name } }
      : { kind: "npc", cause: name };
  const prefab = /^(.+) \(.*\)$/.exec(by)?.[1];
  return prefab === undefined ? { kind: "environment", cause: by } : { kind: "entity", cause: prefab };
}

function parseDeath(line: string, nameOf: NameOf): RustEvent | undefined {
  const [, name, id, by, x, y, z] = KILLED.exec(line) ?? DIED.exec(line) ?? [];
  if (id === undefined || name === undefined || by === undefined) return undefined;
  const victim = { id, name };
  if (!isBelievable(victim, nameOf)) return undefined;
  const position = x === undefined ? undefined : { x: Number(x), y: Number(y), z: Number(z) };
  return { type: "death", victim, ...causeOf(victim, by), position };
}

/**
 * What a frame that no command asked for says has happened. Players' own text appears in many lines, so each
 * pattern spans the whole frame, and a line that could be read in two ways is no event: the player list settles it.
 */
export function parseEvent(
  { type, text }: { readonly type: string; readonly text: string },
  nameOf: NameOf,
): RustEvent | undefined {
  if (type === "Chat") return parseChat(text);
  if (type === "Report") return parseReport(text);
  if (type !== "Generic" || text.length > LONGEST_LINE || CHAT_ECHO.test(text)) return undefined;
  return parseConnection(text, nameOf) ?? parseFirstJoin(text) ?? parseDeath(text, nameOf);
}
