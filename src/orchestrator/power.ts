import { type Clock, msUntil, SECOND, waitFor } from "../core/clock.ts";
import { isRefusal, Refusal, tolerate } from "../core/refusal.ts";
import type { GameServer } from "../fleet/game-server.ts";
import { formatDuration } from "../formats/duration.ts";
import type { Step } from "./operation.ts";

/** How long a running game has to answer, when Garrison has just started or has lost the socket. */
const RECONNECT_WAIT = 20 * SECOND;
const PROCESS_CHECK = SECOND;

/** The things that operations do to a running game. Each is the body of a step, and safe to repeat. */
export class Power {
  constructor(
    private readonly server: GameServer,
    private readonly clock: Clock,
  ) {}

  /** With `force`, a game that cannot be saved does not stop the operation. */
  async save(step: Step, force: boolean): Promise<void> {
    const { game, host, config } = this.server;
    // Nobody is kicked for a stop that a host which is away could not carry out.
    if (config.host?.type !== "local") await host?.supervisor?.isRunning();
    try {
      if (!(await this.reach(step)) && (await host?.supervisor?.isRunning()) === false) {
        await step.note("The game is not running.");
      } else {
        await step.note(await game.save());
      }
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (force || error.code === "unsupported") await step.note(`Not saved. ${error.message}`);
      else
        throw new Refusal(
          "game_refused",
          `${error.message} The server was left running, so that no play is lost.`,
        );
    }
  }

  /** A kick only tells players why they are leaving, so its failure stops nothing. */
  async kickEveryone(step: Step, reason: string): Promise<void> {
    await this.reach(step);
    await this.server.game.kickEveryone(reason).catch(async (error: unknown) => {
      if (!isRefusal(error)) throw error;
      await step.note(`Nobody was kicked. ${error.message}`);
    });
  }

  async stop(step: Step): Promise<void> {
    const { host, game, config } = this.server;
    if (!host?.supervisor) return this.#quitUnsupervised(step);
    const { signal } = step;
    const timeoutMs = config.restart.stopTimeout;
    if (await host.supervisor.isRunning()) {
      if (step.resumed) await this.#firstAttempt(step);
      const quit = async (): Promise<boolean> => {
        // An earlier try may have sent it, and a signal would then cut the game's last save short.
        if (this.server.rcon.state !== "online") return step.resumed;
        // Only a refusal comes at once. A game that hangs never answers, and the time-out must still run.
        const asked = game.quit().then(() => true, tolerate());
        return (await Promise.race([asked, this.#disconnected(step, SECOND).then(() => true)])) === true;
      };
      const outcome = await host.supervisor.stop({ quit, timeoutMs, signal });
      if (outcome === "forced")
        await step.note(`It had not exited after ${formatDuration(timeoutMs)}, and was forced to.`);
    }
    if (!(await this.#disconnected(step, 5 * SECOND))) {
      throw new Refusal(
        "host_failed",
        `${this.server.name} still answers, so its host settings describe another process. Run: garrison check`,
      );
    }
  }

  /** For a game that something else has started in the middle of an operation. */
  async saveAndStop(step: Step): Promise<void> {
    if (!(await this.server.host?.supervisor?.isRunning())) return;
    await this.save(step, true);
    await this.stop(step);
  }

  async start(step: Step): Promise<void> {
    const supervisor = this.server.host?.supervisor;
    if (!supervisor) await step.note("Garrison waits for whatever starts this server.");
    else if (!(await supervisor.isRunning())) await supervisor.start();
  }

  /** A boot on changed files may have a map to generate, and gets twice the time. */
  async awaitReady({ signal }: Step, boot: "usual" | "first" = "usual"): Promise<void> {
    const { game, rcon, host, config, name } = this.server;
    const timeoutMs = config.restart.startTimeout * (boot === "first" ? 2 : 1);
    const hint = host?.supervisor ? ` See ${host.supervisor.logHint}` : "";
    let checkedAt = this.clock.now();
    const ready = async (): Promise<boolean> => {
      if (rcon.state === "online") {
        if (await game.isReady().catch(tolerate())) return true;
        await this.clock.sleep(400, signal);
      } else if (msUntil(this.clock, checkedAt) < -PROCESS_CHECK) {
        checkedAt = this.clock.now();
        if ((await host?.supervisor?.isRunning()) === false) {
          throw new Refusal("host_failed", `${name} exited before it was ready.${hint}`);
        }
      }
      return false;
    };
    if (await rcon.hurrying(() => waitFor(this.clock, ready, { timeoutMs, everyMs: 50, signal }))) return;
    const state = rcon.state === "online" ? "It answers, but is still loading." : rcon.fault;
    throw new Refusal("offline", `${name} was not ready after ${formatDuration(timeoutMs)}. ${state}${hint}`);
  }

  /** With nobody to ask whether the process is the old one, `quit` is sent again only if the game's uptime says so. */
  async #quitUnsupervised(step: Step): Promise<void> {
    const { game, config, name } = this.server;
    if (step.resumed) {
      await this.#firstAttempt(step);
      const info = await game.info().catch(tolerate("offline", "unknown_outcome"));
      if (!info) return;
      if (info.uptimeSeconds === undefined) {
        throw new Refusal(
          "unknown_outcome",
          `Garrison was interrupted while it stopped ${name}. The game is up, and does not say since when.`,
        );
      }
      if (info.uptimeSeconds * SECOND <= -msUntil(this.clock, step.startedAt)) return;
    } else {
      await this.reach(step);
    }
    const { generation } = this.server.rcon;
    await game.quit();
    if (await this.#disconnected(step, config.restart.stopTimeout, generation)) return;
    throw new Refusal(
      "game_refused",
      `${name} was told to quit and is still running. Without a host, Garrison cannot force it.`,
    );
  }

  #disconnected(
    { signal }: Step,
    timeoutMs: number,
    generation = this.server.rcon.generation,
  ): Promise<boolean> {
    const { rcon } = this.server;
    const gone = (): boolean => rcon.state !== "online" || rcon.generation !== generation;
    return waitFor(this.clock, gone, { timeoutMs, everyMs: 10, signal });
  }

  async #firstAttempt({ signal }: Step): Promise<void> {
    const { rcon } = this.server;
    const settled = (): boolean => rcon.state !== "connecting" && rcon.state !== "waking";
    await waitFor(this.clock, settled, { timeoutMs: RECONNECT_WAIT, everyMs: 20, signal });
  }

  /** Whether the console answers, given a little time if the game is running. */
  async reach(step: Step): Promise<boolean> {
    const { rcon, host, config } = this.server;
    const online = (): boolean => rcon.state === "online";
    if (online() || (await host?.supervisor?.isRunning()) === false) return online();
    const timeoutMs = Math.min(RECONNECT_WAIT, config.restart.stopTimeout);
    return rcon.hurrying(() => waitFor(this.clock, online, { timeoutMs, everyMs: 20, signal: step.signal }));
  }
}
