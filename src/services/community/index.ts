import type { Foundation } from "../../foundation.ts";
import { Pictures } from "../../pictures/pictures.ts";
import { SAMPLE_CHART, TIME_CHART } from "../../pictures/time-chart.ts";
import { Anchors } from "../announcements/anchors.ts";
import { Announcements } from "../announcements/announcements.ts";
import { Facts } from "../announcements/facts.ts";
import { Herald } from "../announcements/herald.ts";
import { LineQueue } from "../announcements/line-queue.ts";
import { AnnouncementRegister } from "../announcements/register.ts";
import { Timetable } from "../announcements/timetable.ts";
import { Boards } from "../boards/boards.ts";
import { BoardKeeper } from "../boards/keeper.ts";
import { BoardPainter } from "../boards/painter.ts";
import { Charts } from "../charts/charts.ts";
import { Sampler } from "../charts/sampler.ts";
import { pruneSamples } from "../charts/samples.ts";
import { HealthWatch } from "../health/health-watch.ts";
import { deathLog } from "../kills/death-log.ts";
import { KillFeed } from "../kills/kill-feed.ts";
import { rewardKills } from "../kills/rewards.ts";
import { Leaderboards } from "../leaderboards/leaderboards.ts";
import { PlayTime } from "../leaderboards/play-time.ts";
import { LEADERBOARD_PARTS } from "../leaderboards/player-parts.ts";
import { SeasonWatch } from "../leaderboards/season-watch.ts";
import { Seasons } from "../leaderboards/seasons.ts";
import { pruneDeaths } from "../leaderboards/tallies.ts";
import type { MaintenanceServices } from "../maintenance/index.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { PlacesServices } from "../places/index.ts";
import { RanksKeeper } from "../player-ranks/keeper.ts";
import { PlayerRanks } from "../player-ranks/player-ranks.ts";
import type { ServerServices } from "../servers/index.ts";
import { Wording } from "../wording/wording.ts";

export interface CommunityServices {
  readonly pictures: Pictures;
  readonly announcements: Announcements;
  readonly announcementRegister: AnnouncementRegister;
  readonly boards: Boards;
  readonly charts: Charts;
  readonly playerRanks: PlayerRanks;
  readonly playTime: PlayTime;
  readonly seasonWatch: SeasonWatch;
  readonly wording: Wording;
  readonly leaderboards: Leaderboards;
}

export function communityServices(
  given: Foundation & ServerServices & MaintenanceServices & PlacesServices & ModerationServices,
): CommunityServices {
  const { db, config, duties, housekeeping, playerData } = given;
  const pictures = new Pictures();
  duties.add({
    start() {
      // Starting the drawing process would take longer than all the rest of a telemetry overview.
      if (config.telemetry.applicants.size > 0) pictures.keepReady(TIME_CHART, SAMPLE_CHART);
    },
    stop: () => pictures.close(),
  });
  const deps = { ...given, pictures, seasons: new Seasons(given) };

  const [facts, anchors] = [new Facts(deps), new Anchors(deps)];
  const herald = new Herald({ ...deps, facts });
  const register = new AnnouncementRegister({ ...deps, anchors, herald });
  duties.add(new LineQueue(deps));
  duties.add(new Timetable({ ...deps, anchors, herald }));

  const charts = new Charts({ ...deps, sampler: duties.add(new Sampler(deps)) });
  housekeeping.add("old samples", (now) => pruneSamples(db, now));
  duties.add(new HealthWatch(deps));

  duties.add(deathLog({ ...deps, killFeed: new KillFeed(deps) }));
  rewardKills(deps);
  const playTime = duties.add(new PlayTime(deps));
  const seasonWatch = duties.add(new SeasonWatch({ ...deps, playTime }));
  const leaderboards = new Leaderboards(deps);
  playerData.register(...LEADERBOARD_PARTS);
  housekeeping.add("old deaths", (now) => pruneDeaths(db, now, config.community.keepDeaths));

  const playerRanks = new PlayerRanks(deps);
  duties.add(new RanksKeeper({ ...deps, playerRanks }));
  duties.add(
    new BoardKeeper({ ...deps, painter: new BoardPainter({ ...deps, facts, charts, leaderboards }) }),
  );

  return {
    ...{ pictures, charts, leaderboards, playTime, seasonWatch, playerRanks },
    boards: new Boards(deps),
    wording: new Wording(deps),
    announcements: new Announcements({ ...deps, register, herald }),
    announcementRegister: register,
  };
}
