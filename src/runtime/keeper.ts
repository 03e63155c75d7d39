import { join } from "node:path";
import type { AppOptions } from "../app.ts";
import type { Environment } from "../config/environment.ts";
import { loadConfig } from "../config/load.ts";
import { messageOf } from "../core/errors.ts";
import { VERSION } from "../core/package.ts";
import { backupName, dumpDatabase } from "../db/archive/dump.ts";
import { Database } from "../db/database.ts";
import { Releases } from "../self-update/releases.ts";
import { nextRelease } from "../self-update/watch.ts";
import { ConfigWatch } from "./config-watch.ts";
import { Instance, type Settings } from "./instance.ts";

/** Keeps Garrison running in this process, through changes of its config and of its own version. */
export class Keeper {
  readonly #releases: Releases;

  constructor(
    private readonly environment: Environment,
    private readonly overrides: Partial<AppOptions>,
    private readonly stopping: AbortSignal,
  ) {
    this.#releases = new Releases(environment.dataDir);
  }

  /** Returns the exit code. */
  async run(): Promise<number> {
    const { environment } = this;
    const watch = await ConfigWatch.of(environment);
    let instance: Instance | undefined = await this.#start({
      ...(await loadConfig(environment)),
      environment,
    });
    while (instance) {
      const change = await this.#nextChange(instance, watch);
      if (change === undefined) {
        instance.app.foundation.log.info("Stopping. The game servers keep running");
        await instance.stop();
        break;
      }
      instance = await (typeof change === "string"
        ? this.#upgrade(instance, change)
        : this.#reconfigure(instance, change));
    }
    return 0;
  }

  #start(settings: Settings): Promise<Instance> {
    return Instance.start(settings, this.overrides);
  }

  /** New settings, a new version, or nothing when it is time to stop. */
  async #nextChange(instance: Instance, watch: ConfigWatch): Promise<Settings | string | undefined> {
    const over = new AbortController();
    const end = (): void => over.abort();
    this.stopping.addEventListener("abort", end);
    if (this.stopping.aborted) end();
    const staged = nextRelease(instance, this.#releases, over.signal).then(async (version) => {
      if (version) await instance.betweenOperations(over.signal).then(end);
      return version;
    });
    const settings = await watch.next(instance, over.signal).finally(end);
    const version = await staged;
    this.stopping.removeEventListener("abort", end);
    return this.stopping.aborted ? undefined : (settings ?? version);
  }

  /** Everything is built afresh, so no part can be left on the old settings. */
  async #reconfigure(old: Instance, settings: Settings): Promise<Instance> {
    // This keeps an embedded Postgres up in between.
    const database = await Database.open(this.environment).catch(() => undefined);
    try {
      await old.stop();
      return await this.#start(settings);
    } catch (error) {
      const restored = await this.#start(old.settings);
      await restored.alert("The changed config was refused, and the old one stays", messageOf(error));
      return restored;
    } finally {
      await database?.close();
    }
  }

  /** Hands the process to the new version. Returns nothing if that ran and was stopped, and otherwise takes over again. */
  async #upgrade(old: Instance, version: string): Promise<Instance | undefined> {
    const { log, clock } = old.app.foundation;
    const backup = join(this.environment.dataDir, backupName(clock.now(), `before-${version}`));
    const failed = async (instance: Instance, cause: string): Promise<Instance> => {
      await instance.alert(`Garrison ${version} was not installed`, `${cause} ${VERSION} keeps running.`);
      return instance;
    };
    try {
      const database = await Database.open(this.environment);
      await dumpDatabase(database.sql, backup, clock.now()).finally(() => database.close());
    } catch (error) {
      await this.#releases.reject(version);
      return failed(old, `The database could not be backed up first: ${messageOf(error)}.`);
    }
    await old.betweenOperations(this.stopping);
    log.info(`Switching to Garrison ${version}. The database as it was is in ${backup}`);
    await this.#releases.choose(version);
    await old.stop();
    if (this.stopping.aborted || (await this.#releases.run(version, ["start"]).catch(() => 1)) === 0)
      return undefined;
    // If the new version got as far as migrating, this start is refused, and the new one stays chosen.
    const restored = await this.#start(old.settings);
    await this.#releases.reject(version);
    return failed(restored, "It did not start. The log says why.");
  }
}
