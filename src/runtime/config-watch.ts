import { stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { isDeepStrictEqual } from "node:util";
import { type Environment, loadEnvironment } from "../config/environment.ts";
import { loadConfig } from "../config/load.ts";
import { isRefusal, Refusal } from "../core/refusal.ts";
import type { Instance, Settings } from "./instance.ts";

const POLL = 500;

/** Editors replace a file as often as they rewrite it, which file watchers miss and polling does not. */
async function fingerprint({ configPath }: Environment): Promise<string> {
  const files = [configPath, join(dirname(configPath), ".env"), join(process.cwd(), ".env")];
  const found = await Promise.all(files.map((file) => stat(file).catch(() => undefined)));
  return found.map((file) => `${file?.mtimeMs} ${file?.size} ${file?.ino}`).join();
}

/** Notices changes to the config and `.env`, and reads them once the writing has stopped. */
export class ConfigWatch {
  private constructor(private seen: string) {}

  /** Call this before the first reading, so that no change can fall between the two. */
  static async of(environment: Environment): Promise<ConfigWatch> {
    return new ConfigWatch(await fingerprint(environment));
  }

  /** Resolves with settings that are valid and differ, at a moment when they can be applied. */
  async next(instance: Instance, signal: AbortSignal): Promise<Settings | undefined> {
    const { settings, app } = instance;
    for (let last = this.seen; !signal.aborted; await app.foundation.clock.sleep(POLL, signal)) {
      const now = await fingerprint(settings.environment);
      const settled = now === last && now !== this.seen;
      last = now;
      if (!settled) continue;
      const changed = await readChanged(settings).catch(async (error: unknown) => {
        const cause = isRefusal(error) ? error.message : "It could not be read.";
        await instance.alert(
          "The changed config was refused, and the old one stays",
          settings.secrets.redact(cause),
        );
      });
      if (changed) {
        app.foundation.log.info("The config has changed, and is applied once no operation is under way");
        await instance.betweenOperations(signal);
      }
      // The wait can be long, and the file may have changed again.
      if (signal.aborted || (await fingerprint(settings.environment)) !== now) continue;
      this.seen = now;
      if (changed) return changed;
    }
    return undefined;
  }
}

async function readChanged(old: Settings): Promise<Settings | undefined> {
  const environment = await loadEnvironment(process.cwd(), process.env);
  const loaded = await loadConfig(environment);
  const place = ({ databaseUrl, dataDir, configPath }: Environment): string =>
    [databaseUrl, dataDir, configPath].join();
  if (place(environment) !== place(old.environment)) {
    throw new Refusal(
      "invalid_config",
      "DATABASE_URL, GARRISON_DATA_DIR and GARRISON_CONFIG change only when Garrison is restarted.",
    );
  }
  if (loaded.config.servers.size === 0 && old.config.servers.size > 0) {
    throw new Refusal(
      "invalid_config",
      "It has no servers, as after a failed save. If that is meant, restart Garrison.",
    );
  }
  const same = isDeepStrictEqual([loaded.config, environment], [old.config, old.environment]);
  return same ? undefined : { ...loaded, environment };
}
