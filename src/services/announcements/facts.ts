import { type Clock, MINUTE } from "../../core/clock.ts";
import { inline, stamp } from "../../discord/markdown.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { formatDuration } from "../../formats/duration.ts";
import type { TemplateValues } from "../../formats/template.ts";
import { listSome } from "../../formats/text.ts";
import type { Messages } from "../../messages/messages.ts";
import type { RunningOperations } from "../../orchestrator/running.ts";
import type { Seasons } from "../leaderboards/seasons.ts";
import type { Restarts } from "../restarts/restarts.ts";
import { headcountOf } from "../servers/status.ts";
import type { WipeCalendar } from "../wipes/calendar.ts";

export const PLACEHOLDERS: readonly string[] = [
  ...["server", "players", "maxPlayers", "queued", "map"],
  ...["connect", "nextWipe", "lastWipe", "nextRestart"],
];

interface FactsDeps {
  readonly clock: Clock;
  readonly messages: Messages;
  readonly running: RunningOperations;
  readonly restarts: Restarts;
  readonly wipeCalendar: WipeCalendar;
  readonly seasons: Seasons;
}

export interface Dates {
  readonly nextWipe: Date | undefined;
  readonly lastWipe: Date | undefined;
  readonly nextRestart: Date | undefined;
}

function known<Value>(values: readonly (Value | undefined)[]): Value[] {
  return values.filter((value) => value !== undefined);
}

function inOrder(dates: readonly (Date | undefined)[]): Date[] {
  return known(dates).sort((a, b) => a.getTime() - b.getTime());
}

/** What announcements and boards say about servers. */
export class Facts {
  constructor(private readonly deps: FactsDeps) {}

  async datesOf(server: GameServer): Promise<Dates> {
    const { running, restarts, wipeCalendar, seasons } = this.deps;
    const [planned, season] = await Promise.all([wipeCalendar.next(server), seasons.current(server)]);
    const operation = running.on(server);
    const due = (kind: string): Date | undefined => (operation?.kind === kind ? operation.dueAt : undefined);
    return {
      nextWipe: due("wipe") ?? planned?.at,
      lastWipe: season?.wipedAt,
      nextRestart: due("restart") ?? restarts.nextDaily(server),
    };
  }

  /** For several servers, counts are added up and each date is the nearest. */
  async valuesOf(servers: readonly GameServer[], target: "discord" | "game"): Promise<TemplateValues> {
    const { clock, messages } = this.deps;
    const words = messages.wordsFor({ language: servers.length === 1 ? servers[0]?.language : undefined });
    const dates: Dates[] = [];
    for (const server of servers) dates.push(await this.datesOf(server));
    const infos = known(servers.map(({ game }) => game.lastInfo));
    const unknown = words("announcementUnknown");
    const list = (texts: readonly (string | undefined)[]): string =>
      listSome([...new Set(known(texts))], 5, words) || unknown;
    const safe = (text: string): string => (target === "discord" ? inline(text) : text);
    const time = (at: Date | undefined): string => {
      if (!at) return unknown;
      if (target === "discord") return stamp(at, "R");
      // Rounded, so that a notice an hour before does not say 59m 59s.
      const ms = at.getTime() - clock.now().getTime();
      const length = Math.abs(ms) < MINUTE ? Math.abs(ms) : Math.round(Math.abs(ms) / MINUTE) * MINUTE;
      return words(ms < 0 ? "announcementAgo" : "announcementAhead", {
        time: formatDuration(length, 2, words),
      });
    };
    return {
      server: safe(list(servers.map(({ name }) => name))),
      ...headcountOf(servers),
      map: safe(list(infos.map(({ map }) => map))),
      // It has the form of an address, and is often put between backticks, where an escape would show.
      connect: list(servers.map(({ config }) => config.connect)),
      nextWipe: time(inOrder(dates.map(({ nextWipe }) => nextWipe))[0]),
      lastWipe: time(inOrder(dates.map(({ lastWipe }) => lastWipe)).at(-1)),
      nextRestart: time(inOrder(dates.map(({ nextRestart }) => nextRestart))[0]),
    };
  }
}
