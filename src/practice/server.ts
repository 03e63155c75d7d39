import type { AddressInfo } from "node:net";
import { PracticeGame, type PracticeModule } from "./game.ts";
import { maintenanceModules } from "./maintenance/index.ts";
import { moderationModules } from "./moderation/index.ts";
import { bans } from "./modules/bans.ts";
import { crowd } from "./modules/crowd.ts";
import { info } from "./modules/info.ts";
import { lifecycle } from "./modules/lifecycle.ts";
import { players } from "./modules/players.ts";
import { world } from "./modules/world.ts";
import { pluginsModules } from "./plugins/index.ts";
import { parseSwitches } from "./tokenize.ts";
import { listen } from "./webrcon.ts";
import { worldModules } from "./world/index.ts";

const MODULES: readonly PracticeModule[] = [
  ...[info, world, lifecycle, players, bans, crowd],
  ...maintenanceModules,
  ...pluginsModules,
  ...moderationModules,
  ...worldModules,
];

/** Opens the game's RCON port, and leaves the boot to the caller. Many can share a process. */
export async function openPracticeServer(
  directory: string,
  argv: readonly string[],
): Promise<{ game: PracticeGame; port: number }> {
  const game = new PracticeGame(directory, parseSwitches(argv));
  for (const install of MODULES) install(game);
  const server = await listen(game);
  return { game, port: (server.address() as AddressInfo).port };
}
