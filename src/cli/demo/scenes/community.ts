import { mkdir, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { DAY, HOUR } from "../../../core/clock.ts";
import { RANK_FIELDS } from "../../../formats/player-ranks.ts";
import { CROWD } from "../../../practice/modules/crowd.ts";
import { recordPast, scatter } from "../history.ts";
import { type Scene, setAll } from "../scene.ts";

const RANKS_FILE = "oxide/data/PlayerRanks.json";
const SAVE_FILE = "proceduralmap.3500.1337.274.sav";

function ranksOf(player: number): object {
  const counts = RANK_FIELDS.map((field, index): [string, number] => {
    const most = /Gathered|Bullets|TimePlayed/.test(field)
      ? 150_000
      : /(Heli|APC)Kills/.test(field)
        ? 6
        : 300;
    return [field, Math.ceil(most * scatter(player * 100 + index + 1))];
  });
  const { PVPKills = 0, Deaths = 1, ...others } = Object.fromEntries(counts);
  return { ...others, PVPKills, Deaths, KDR: PVPKills / Deaths };
}

/** The practice server is a few days into a wipe, and has Player Ranks. */
export const community: Scene = {
  hints: [
    "/status chart:players period:week            with --save DIR, the picture is kept",
    "/leaderboard",
    "/announce create message:{players} online when:in 5s server:main",
  ],
  async prepare({ practice: { directory, identity }, config }) {
    setAll(config, ["servers", "main"], {
      connect: "play.example.com:28015",
      description: "A simulated server to try Garrison on.",
      playerRanks: { file: RANKS_FILE },
    });
    const world = { createdAt: (Math.floor(Date.now() / DAY) - 4) * DAY + 16 * HOUR };
    await writeFile(join(directory, "server", identity, SAVE_FILE), JSON.stringify(world));
    const ranks = CROWD.map(({ id, name }, index) => [id, { Name: name, ...ranksOf(index) }]);
    await mkdir(dirname(join(directory, RANKS_FILE)), { recursive: true });
    await writeFile(
      join(directory, RANKS_FILE),
      JSON.stringify({ PlayerRankData: Object.fromEntries(ranks) }),
    );
    return undefined;
  },
  async open({ foundation: { db, fleet, clock }, services }) {
    const server = fleet.get("main");
    const { wipedAt = clock.now() } = await server.game.info();
    await recordPast(db, { server, wipedAt, now: clock.now() });
    await services.seasonWatch.lookNow(server);
    await services.playTime.count(wipedAt);
  },
};
