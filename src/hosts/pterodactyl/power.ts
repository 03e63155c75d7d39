import { z } from "zod";
import { backOff, type Clock, later, MINUTE, msUntil, SECOND } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Supervisor } from "../host.ts";
import { type PanelApi, PanelRefusal } from "./api.ts";

/** How old the panel's answer about a server's state may be. */
const STALE = 20 * SECOND;
/** The node may first have to fetch the container's image. */
const LAUNCH = 5 * MINUTE;
const NOT_RUNNING = 502;

const resourcesSchema = z.object({
  attributes: z.object({ current_state: z.string(), resources: z.object({ disk_bytes: z.number() }) }),
});

export async function resourcesOf(api: PanelApi): Promise<z.infer<typeof resourcesSchema>["attributes"]> {
  return (await api.ask("GET /resources", resourcesSchema)).attributes;
}

/** The game is stopped by the panel alone, which would take a `quit` for a crash and start it again. */
export function panelSupervisor(api: PanelApi, clock: Clock): Supervisor {
  const power = (signal: "start" | "stop" | "kill"): Promise<string> =>
    api.send("POST /power", { body: { signal } });
  const shownUp = async (): Promise<boolean> =>
    !/^(offline|stopped|exited|missing)$/.test((await resourcesOf(api)).current_state);

  async function becomes(state: "up" | "down", timeoutMs: number, signal?: AbortSignal): Promise<boolean> {
    const deadline = later(clock.now(), timeoutMs + STALE);
    for (let polls = 1; (await shownUp()) !== (state === "up"); polls += 1) {
      if (msUntil(clock, deadline) <= 0) return false;
      await clock.sleep(backOff(polls, 200, 2 * SECOND), signal);
      signal?.throwIfAborted();
    }
    return true;
  }

  /** The one answer that the panel does not cache: only a server that is running takes a command. */
  function takesCommands(): Promise<boolean> {
    return api.send("POST /command", { body: { command: "echo" } }).then(
      () => true,
      (error: unknown) => {
        if (error instanceof PanelRefusal && error.status === NOT_RUNNING) return false;
        throw error;
      },
    );
  }

  return {
    logHint: "the server's console in the panel",
    isRunning: async () => (await shownUp()) || takesCommands(),
    async check() {
      await resourcesOf(api);
    },
    async start() {
      await power("start");
      if (await becomes("up", LAUNCH)) return;
      throw new Refusal(
        "host_failed",
        "The panel was told to start the game, and still shows it as offline.",
      );
    },
    async stop({ timeoutMs, signal }) {
      const isDown = async (withinMs: number): Promise<boolean> => {
        if (!(await becomes("down", withinMs, signal))) return false;
        if (!(await takesCommands())) return true;
        // That "offline" was from before the game's start.
        await clock.sleep(STALE, signal);
        return (await becomes("down", withinMs, signal)) && !(await takesCommands());
      };
      await power("stop");
      if (await isDown(timeoutMs)) return "exited";
      await power("kill");
      if (await isDown(STALE)) return "forced";
      throw new Refusal("host_failed", "The panel was told to kill the game, and still shows it as running.");
    },
  };
}
