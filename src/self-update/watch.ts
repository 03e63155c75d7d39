import { VERSION } from "../core/package.ts";
import { isRefusal } from "../core/refusal.ts";
import type { Instance } from "../runtime/instance.ts";
import { Http } from "../sources/http.ts";
import { isNewer, type Releases } from "./releases.ts";
import { releaseSchema, stage } from "./stage.ts";

/** Resolves with a newer version once it is staged and has passed its check, or with nothing once `signal` aborts. */
export async function nextRelease(
  instance: Instance,
  releases: Releases,
  signal: AbortSignal,
): Promise<string | undefined> {
  const { config, clock, run, log } = instance.app.foundation;
  const http = new Http({ clock });
  const reported = new Set<string>();
  while (config.selfUpdate && !signal.aborted) {
    let version: string | undefined;
    try {
      const release = await http.json(config.selfUpdate.source, releaseSchema, { signal });
      if (isNewer(release.version, VERSION) && !(await releases.isRejected(release.version))) {
        version = release.version;
        await stage(release, { http, releases, run }, signal);
        return version;
      }
    } catch (error) {
      if (signal.aborted) break;
      if (!version || !isRefusal(error)) {
        log.warn({ err: error }, "Garrison could not look for a newer version of itself");
      } else if (!reported.has(version)) {
        reported.add(version);
        await instance.alert(
          `Garrison ${version} was not installed`,
          `${error.message} ${VERSION} keeps running.`,
        );
      }
      if (version && isRefusal(error, "conflict")) await releases.reject(version);
    }
    await clock.sleep(config.selfUpdate.every, signal);
  }
  return undefined;
}
