import { type App, type AppOptions, startApp } from "../app.ts";
import { removeControl, writeControl } from "../cli/control-file.ts";
import type { Environment } from "../config/environment.ts";
import type { LoadedConfig } from "../config/load.ts";
import { MINUTE, msUntil, SECOND, systemClock } from "../core/clock.ts";
import { messageOf } from "../core/errors.ts";
import { createLogger } from "../core/logger.ts";
import { VERSION } from "../core/package.ts";
import { runProgram } from "../core/programs.ts";
import { isRefusal } from "../core/refusal.ts";
import { isOutage } from "../db/database.ts";
import { plural } from "../formats/text.ts";

/** The config and the environment, as they were read at one moment. */
export interface Settings extends LoadedConfig {
  readonly environment: Environment;
}

const START_ATTEMPTS = 15;

/** A Postgres that cannot be reached at all is refused at once. One that goes away half way through is waited for. */
async function startDespiteOutage(options: AppOptions, attempts: number): Promise<App> {
  try {
    return await startApp(options);
  } catch (error) {
    const stillAway = attempts < START_ATTEMPTS && isRefusal(error) && error.code === "unavailable";
    if (attempts === 1 || !(isOutage(error) || stillAway)) throw error;
    options.log.warn(`Postgres went away during the start, which is tried again: ${messageOf(error)}`);
    await systemClock.sleep(2 * SECOND);
    return startDespiteOutage(options, attempts - 1);
  }
}

/** Garrison running on one set of settings. */
export class Instance {
  private constructor(
    readonly settings: Settings,
    readonly app: App,
  ) {}

  static async start(settings: Settings, overrides: Partial<AppOptions>): Promise<Instance> {
    const { environment, config, secrets, warnings } = settings;
    const log = createLogger(environment.logLevel, secrets);
    for (const warning of warnings) log.warn(warning);
    // A promise that somebody forgot to watch must not take every server's schedule down with it.
    const onRejection = (error: unknown): void => log.error({ err: error }, "A background task failed");
    process.removeAllListeners("unhandledRejection").on("unhandledRejection", onRejection);

    const options = { environment, config, secrets, log, clock: systemClock, run: runProgram, ...overrides };
    const app = await startDespiteOutage(options, START_ATTEMPTS);
    try {
      await writeControl(environment.dataDir, { url: app.url, token: app.services.tokens.consoleToken });
    } catch (error) {
      await app.stop();
      throw error;
    }
    log.info(
      `Garrison ${VERSION} is running with ${plural(config.servers.size, "server")}, and listens on ${app.url}`,
    );
    if (!environment.discordToken) log.warn("DISCORD_TOKEN is not set, so everything but Discord is running");
    return new Instance(settings, app);
  }

  async stop(): Promise<void> {
    await removeControl(this.settings.environment.dataDir).finally(() => this.app.stop());
  }

  /** The alert is in the log even if the database is away. */
  async alert(title: string, text: string): Promise<void> {
    const { staffLog, db } = this.app.foundation;
    await staffLog.alert(db, { title, text }).catch(() => undefined);
  }

  /** Waits until no operation is at work or about to be. A distant countdown loses nothing by an interruption. */
  async betweenOperations(signal: AbortSignal): Promise<void> {
    const { operations, clock } = this.app.foundation;
    const quiet = async (): Promise<boolean> => {
      const running = await operations.running().catch(() => undefined);
      return (
        running?.every(({ cancellable, dueAt }) => cancellable && msUntil(clock, dueAt) > 10 * MINUTE) ===
        true
      );
    };
    while (!signal.aborted && !(await quiet())) await clock.sleep(500, signal);
  }
}
