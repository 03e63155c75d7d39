import { join } from "node:path";
import { DAY, HOUR, later } from "../../../core/clock.ts";
import { installRelease, PracticeReleases } from "../../../practice/maintenance/releases.ts";
import { PracticeSteam } from "../../../practice/maintenance/steam.ts";
import { type Scene, setAll } from "../scene.ts";

const PROTOCOL = "2615.274.1";

/** The practice server runs Oxide, and a hotfix of the game is out with an Oxide that is made for it. */
export const maintenance: Scene = {
  hints: [
    "/update now in:3                             then: confirm",
    "/wipe now seed:random in:3                   then: confirm, and later /wipe undo",
  ],
  async prepare({ folder, practice, config }) {
    const ago = (ms: number): Date => later(new Date(), -ms);
    const steam = new PracticeSteam(join(folder, "steam"));
    steam.publish({ id: "21000100", protocol: PROTOCOL, at: ago(2 * DAY) });
    steam.installIn(practice.directory);
    installRelease(practice.directory, { framework: "oxide", version: "2.0.7000", at: ago(2 * DAY) });

    const releases = await new PracticeReleases().listen();
    steam.publish({ id: "21000200", protocol: PROTOCOL, at: ago(2 * HOUR) });
    releases.publish({ framework: "oxide", version: "2.0.7001", protocol: PROTOCOL, at: ago(HOUR) });
    setAll(config, ["sources"], releases.sources);
    setAll(config, ["servers", "main"], {
      host: { steamcmd: steam.program },
      wipes: { forceWipe: "full", calendar: [{ when: "3rd thursday 19:00" }], notices: [] },
    });
    return () => releases.close();
  },
};
