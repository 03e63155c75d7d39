import { type Clock, MINUTE, msUntil } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { inline, stamp } from "../../discord/markdown.ts";
import { type Attachment, COLORS, type Embed, type Message } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { truncate } from "../../formats/text.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Facts } from "../announcements/facts.ts";
import type { ChartChoice } from "../charts/chart.ts";
import type { Charts } from "../charts/charts.ts";
import { leaderboardEmbed } from "../leaderboards/embeds.ts";
import type { Leaderboards } from "../leaderboards/leaderboards.ts";
import type { Status } from "../servers/status.ts";
import { factFields, headline, population, STATES } from "../servers/status-words.ts";
import type { Board } from "./board.ts";

interface PainterDeps {
  readonly fleet: Fleet;
  readonly messages: Messages;
  readonly status: Status;
  readonly facts: Facts;
  readonly charts: Charts;
  readonly leaderboards: Leaderboards;
  readonly clock: Clock;
  readonly log: Logger;
}

const HEADINGS = {
  status: "boardStatusTitle",
  info: "boardInfoTitle",
  leaderboard: "boardLeaderboardTitle",
} as const;
/** A chart slides with the clock, so each new one is an edit. */
const CHART_LIFE = 10 * MINUTE;
/** What the descriptions of a board's servers may take together, of the 6,000 characters in a message. */
const ROOM_FOR_DESCRIPTIONS = 2700;

function paragraphs(...texts: (string | null | undefined)[]): string | undefined {
  return texts.filter(Boolean).join("\n\n") || undefined;
}

/** Ten cells, of which the first is filled as soon as anyone plays. */
function fillBar({
  players,
  maxPlayers,
}: {
  players?: number;
  maxPlayers?: number | undefined;
} = {}): string {
  if (players === undefined || !maxPlayers) return "";
  const filled = Math.min(10, Math.ceil((10 * players) / maxPlayers));
  return `\n${"▰".repeat(filled)}${"▱".repeat(10 - filled)}`;
}

/** Works out what a board shows now. It holds nothing that changes by itself, such as an uptime. */
export class BoardPainter {
  readonly #drawn = new Map<string, { readonly at: Date; readonly data: Buffer | undefined }>();

  constructor(private readonly deps: PainterDeps) {}

  async paint(board: Board): Promise<Message> {
    const { fleet, messages } = this.deps;
    const shown = board.servers.flatMap(({ id, note }) => {
      const server = fleet.find(id);
      return server ? [{ server, note }] : [];
    });
    const embeds: Embed[] = [];
    const files: Attachment[] = [];
    for (const { server, note } of shown) {
      const embed = await this.#embedOf(board, server, note);
      const data = await this.#chartOf(board, server);
      const name = `chart-${embeds.length + 1}.png`;
      if (data) files.push({ name, data });
      embeds.push({
        ...embed,
        color: board.color ?? embed.color,
        image: data && { url: `attachment://${name}` },
      });
    }
    const thumbnail = board.thumbnail === null ? undefined : { url: board.thumbnail };
    const [only] = embeds.length === 1 ? embeds : [];
    if (only) {
      // One server needs no heading of its own. Under the board's title, its name moves to the small line above.
      const above = [shown[0]?.server.name, board.kind === "leaderboard" && only.title].filter(Boolean);
      const titled = board.title && { author: { name: above.join(" · ") }, title: board.title };
      return {
        embeds: [
          { ...only, ...titled, thumbnail, description: paragraphs(board.description, only.description) },
        ],
        files,
      };
    }
    const title = board.title ?? messages.render(HEADINGS[board.kind]);
    const heading = {
      title,
      thumbnail,
      description: paragraphs(board.description),
      color: board.color ?? COLORS.neutral,
    };
    return { embeds: [heading, ...embeds], files };
  }

  async #embedOf(board: Board, server: GameServer, note: string | undefined): Promise<Embed> {
    const { status, facts, leaderboards } = this.deps;
    if (board.kind === "leaderboard") {
      const period = board.period === "week" || board.period === "all" ? board.period : "wipe";
      const count = board.servers.length > 5 ? 3 : board.servers.length > 3 ? 5 : 10;
      const embed = leaderboardEmbed(await leaderboards.top(server, board.stat ?? "kills", period, count));
      return { ...embed, description: paragraphs(note, embed.description) };
    }
    const shown = status.describe(server, server.game.lastInfo);
    const { lastWipe, nextWipe } = await facts.datesOf(server);
    const title = inline(truncate(server.name, 80));
    if (board.kind === "info") {
      const about = truncate(
        note ?? server.config.description ?? "",
        Math.floor(ROOM_FOR_DESCRIPTIONS / board.servers.length),
      );
      const fields = factFields(shown, [
        ["statusWiped", lastWipe && stamp(lastWipe, "d")],
        ["statusNextWipe", nextWipe && stamp(nextWipe, "F")],
        ["statusDailyRestart", shown.nextRestart && stamp(shown.nextRestart, "t")],
      ]);
      return { title, description: paragraphs(about), color: COLORS.neutral, fields };
    }
    const playing = population(shown);
    const fields = factFields(shown, [
      ["statusPlayers", playing && playing + fillBar(shown.info)],
      ["statusMap", shown.info?.map && inline(truncate(shown.info.map, 60))],
      ["statusWiped", lastWipe && stamp(lastWipe, "R")],
      ["statusNextWipe", nextWipe && stamp(nextWipe, "R")],
    ]);
    return {
      title,
      description: paragraphs(note, headline(shown)),
      color: STATES[shown.state].color,
      fields,
    };
  }

  /** A board whose chart cannot be drawn goes without it until the next try. */
  async #chartOf({ chart, period }: Board, server: GameServer): Promise<Buffer | undefined> {
    const { charts, clock, log } = this.deps;
    for (const [key, { at }] of this.#drawn)
      if (Math.abs(msUntil(clock, at)) >= CHART_LIFE) this.#drawn.delete(key);
    if (!chart) return undefined;
    const choice: ChartChoice = {
      metric: chart,
      span: period === "week" || period === "wipe" ? period : "day",
    };
    // All of a board's charts are redrawn in the same pass, so they cost one edit.
    const key = `${server.id} ${chart} ${choice.span}`;
    const drawn = this.#drawn.get(key) ?? {
      at: new Date(Math.floor(clock.now().getTime() / CHART_LIFE) * CHART_LIFE),
      data: await charts.draw(server, choice).catch((error: unknown) => {
        log.error({ err: error }, `The chart of ${server.name} could not be drawn for a board`);
        return undefined;
      }),
    };
    this.#drawn.set(key, drawn);
    return drawn.data;
  }
}
