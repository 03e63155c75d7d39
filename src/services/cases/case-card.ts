import { inline, stamp, who } from "../../discord/markdown.ts";
import { COLORS, type Embed } from "../../discord/message.ts";
import { formatTerm, termBetween } from "../../formats/term.ts";
import { listSome, truncate } from "../../formats/text.ts";
import type { Named } from "../../games/rust/events.ts";
import { STEAM_ID } from "../../games/rust/text.ts";
import { profileUrl } from "../players/names.ts";
import { type Case, type CaseKind, isSanction } from "./case.ts";

type ServerName = (id: string) => string;

const LOOKS: Readonly<Record<CaseKind, readonly [title: string, color: number]>> = {
  ban: ["Ban", COLORS.bad],
  kick: ["Kick", COLORS.warning],
  mute: ["Mute", COLORS.warning],
  warn: ["Warning", COLORS.warning],
  unban: ["Unban", COLORS.good],
  unmute: ["Unmute", COLORS.good],
  note: ["Note", COLORS.muted],
};

export function playerWords({ id, name }: Named): string {
  const link = STEAM_ID.test(id) ? `[${id}](${profileUrl(id)})` : inline(id);
  return name === id ? link : `**${inline(truncate(name, 60))}** (${link})`;
}

function lengthWords({ at, until }: Pick<Case, "at" | "until">): string {
  return until ? `${formatTerm(termBetween(at, until))}, until ${stamp(until)}` : "permanent";
}

function liftedWords({ liftedAt, liftedOn }: Case, serverName: ServerName): string | undefined {
  if (liftedAt) return `lifted ${stamp(liftedAt, "d")}`;
  return liftedOn.length > 0
    ? `lifted on ${inline(listSome([...new Set(liftedOn)].map(serverName), 4))}`
    : undefined;
}

export function caseCard(entry: Case, serverName: ServerName, evidence: readonly string[] = []): Embed {
  const [title, color] = LOOKS[entry.kind];
  const length = [lengthWords(entry), liftedWords(entry, serverName)].filter(Boolean).join("; ");
  const lines = [
    `Player: ${playerWords({ id: entry.playerId, name: entry.playerName })}`,
    `${entry.kind === "note" ? "Note" : "Reason"}: ${inline(entry.reason)}`,
    isSanction(entry.kind) && `Length: ${length}`,
    `Servers: ${entry.servers ? inline(listSome(entry.servers.map(serverName), 12)) : "all"}`,
    `${entry.source === "import" ? "Imported by" : "By"}: ${who(entry.actor)}, ${stamp(entry.at)}`,
    evidence.length > 0 && `Evidence: ${inline(evidence.join(", "))}`,
  ];
  return { title: `Case ${entry.id}: ${title}`, description: lines.filter(Boolean).join("\n"), color };
}

/** A case in a list, where servers go by their ids to keep it short. In one player's history, the name goes without saying. */
export function caseLine(entry: Case, { named }: { readonly named: boolean }): string {
  const length = formatTerm(termBetween(entry.at, entry.until));
  const notes = [isSanction(entry.kind) && length, liftedWords(entry, (id) => id)].filter(Boolean).join(", ");
  const player = named ? ` ${inline(truncate(entry.playerName, 32))} (${inline(entry.playerId)})` : "";
  const what = `${LOOKS[entry.kind][0]}${notes && ` (${notes})`}${player}`;
  return `**${entry.id}** · ${stamp(entry.at, "d")} · ${what}: ${inline(truncate(entry.reason, 60))}`;
}
