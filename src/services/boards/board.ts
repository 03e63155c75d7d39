import { Refusal } from "../../core/refusal.ts";
import type { BoardServer, boards } from "../../db/schema/boards.ts";
import { withLineBreaks } from "../../formats/appearance.ts";

export type Board = typeof boards.$inferSelect;

export const BOARD_KINDS = ["status", "info", "leaderboard"] as const;
export const BOARD_PERIODS = ["day", "week", "wipe", "all"] as const;
export const BOARDS_SIGNAL = "boards";

/** A message holds ten embeds, and the first is the heading. */
const MOST_SERVERS = 9;

/** What staff typed about a board's looks. What is left out stays as it is, and null clears. */
export interface Looks {
  readonly channel?: string | undefined;
  readonly title?: string | null | undefined;
  readonly description?: string | null | undefined;
  readonly thumbnail?: string | null | undefined;
  readonly color?: number | null | undefined;
  readonly chart?: NonNullable<Board["chart"]> | "none" | undefined;
  readonly stat?: NonNullable<Board["stat"]> | undefined;
  readonly period?: NonNullable<Board["period"]> | undefined;
}

export function keyOf({ id }: Pick<Board, "id">): string {
  return `board:${id}`;
}

function or<Value>(given: Value | undefined, before: Value): Value {
  return given === undefined ? before : given;
}

export function withLooks(before: Board, looks: Looks): Board {
  const chart = looks.chart === "none" ? null : or(looks.chart, before.chart);
  return {
    ...before,
    channelId: looks.channel ?? before.channelId,
    title: or(looks.title, before.title),
    description: or(looks.description && withLineBreaks(looks.description), before.description),
    thumbnail: or(looks.thumbnail, before.thumbnail),
    color: or(looks.color, before.color),
    chart,
    stat: looks.stat ?? before.stat,
    period: looks.period ?? (looks.chart === "none" ? null : before.period),
  };
}

/** Adding a server that is there already keeps its place, and changes its note if one is given. */
export function withServers(
  servers: readonly BoardServer[],
  ids: readonly string[],
  note: string | null | undefined,
): BoardServer[] {
  const added = ids.filter((id) => !servers.some((each) => each.id === id)).map((id) => ({ id }));
  return [...servers, ...added].map((each) =>
    ids.includes(each.id) && note !== undefined
      ? { id: each.id, note: note ? withLineBreaks(note) : undefined }
      : each,
  );
}

function faultOf({ kind, servers, chart, stat, period }: Board): string | undefined {
  if (servers.length > MOST_SERVERS)
    return `A board shows up to ${MOST_SERVERS} servers. Name one with server, and add others with /board edit.`;
  if (servers.length === 0 && kind !== "info")
    return "That is its last server. Add another first, or delete the board.";
  if (chart && kind !== "status") return "Only a status board has a chart.";
  if (stat && kind !== "leaderboard") return "Only a leaderboard has a stat.";
  if (kind === "leaderboard")
    return period === "day" ? "A leaderboard covers a wipe, a week or all time." : undefined;
  if (period && !chart) return "The period is that of a chart or a leaderboard. Choose a chart too.";
  return period === "all" ? "A chart covers a day, a week or a wipe." : undefined;
}

export function checkBoard(board: Board): void {
  const fault = faultOf(board);
  if (fault) throw new Refusal("invalid_input", fault);
}
