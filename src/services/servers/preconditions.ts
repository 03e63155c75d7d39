import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";

/** Refuses to take down a game that is down already, or that cannot be saved first, unless that is forced. */
export async function requireStoppable(
  { name, rcon, host, game }: GameServer,
  force: boolean,
): Promise<void> {
  const supervisor = host?.supervisor;
  if (!supervisor && !game.canQuit) {
    throw new Refusal(
      "unsupported",
      `${game.label} cannot be stopped over RCON. Give ${name} a host in garrison.toml.`,
    );
  }
  if (rcon.state === "online") return;
  if (!supervisor) throw new Refusal("offline", rcon.fault);
  if (!(await supervisor.isRunning()))
    throw new Refusal("offline", `${name} is not running. Start it with /server start.`);
  if (!force)
    throw new Refusal(
      "offline",
      `${rcon.fault} Its process is running, and force:true stops it without a save.`,
    );
}
