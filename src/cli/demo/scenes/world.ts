import { CONSOLE } from "../../../core/actor.ts";
import { packagePath } from "../../../core/package.ts";
import { links } from "../../../db/schema/links.ts";
import { letters } from "../../../db/schema/mail.ts";
import { added } from "../../../games/rust/trains/words.ts";
import { installPlugin, writeIn } from "../../../practice/plugins/source.ts";
import { WORLD_PLUGINS } from "../../../practice/world/plugins.ts";
import { type Scene, setAll } from "../scene.ts";

/** The first two of the practice server's crowd. Whoever types plays as the first. */
const [YOU, FRIEND] = ["76561190000000101", "76561190000000102"];

const TRIGGERS = [
  [-1300, -250, "@Coast Locomotive WagonA WagonB Conductor Fwd Hi Left"],
  [-900, 1050, "@Coast Brake Zero 15 Hi"],
  [650, 1250, "Brake Med"],
  [1350, -150, "@Coast Right"],
  [300, -1350, "@Freight Zero 20 Med"],
] as const;

export const world: Scene = {
  hints: [
    "/monuments map                                also: /trains list, /trains trace M1 M2 M3",
    "/locker claim                                 also: /event start, /vote, /mail inbox, /patrol tiers",
  ],
  async prepare({ practice: { directory }, config }) {
    for (const plugin of WORLD_PLUGINS) installPlugin(directory, "oxide", plugin);
    const MapTriggers = TRIGGERS.map(([x, z, words], index) => ({
      Id: index + 1,
      Position: { x, y: 4, z },
      ...added(words),
    }));
    writeIn(
      directory,
      "oxide/data/AutomatedWorkcarts/proceduralmap.3500.1337.274.json",
      JSON.stringify({ MapTriggers }, null, 2),
    );
    config.set(["events", "folder"], packagePath("examples/events"));
    setAll(config, ["servers", "main"], {
      items: {
        restartReward: ["scrap 25"],
        kits: { starter: { items: ["wood 1000", "stonehatchet", "lowgradefuel 50"] } },
      },
      votes: { heli: { question: "Kill the patrol helicopter?", command: "killhelis", percent: 50 } },
      patrol: { called: "[SimplePatrolSignal] {player} called {tier} at {position}" },
    });
    return undefined;
  },
  async open({ foundation: { db, clock } }) {
    const now = clock.now();
    const link = { linkedAt: now, roles: [], rolesCheckedAt: now };
    await db
      .insert(links)
      .values([
        { ...link, discordId: CONSOLE.id, playerId: YOU },
        { ...link, discordId: "100000000000000102", playerId: FRIEND },
      ])
      .onConflictDoNothing();
    const text = "I left the sulfur in the furnace by the cave. Bring a pickaxe.";
    await db
      .insert(letters)
      .values({ sender: FRIEND, recipient: YOU, text, sentAt: now, inSent: true, inInbox: true });
  },
};
