import { spawn } from "node:child_process";
import { once } from "node:events";
import { access, constants, open, rename } from "node:fs/promises";
import { codeOf, ifMissing, messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import { type Launch, type Machine, outputFile } from "../supervisors/machine.ts";

export interface LocalLaunch extends Launch {
  /** What the game inherits. */
  readonly environment: NodeJS.ProcessEnv;
}

export const accessTo: Machine["access"] = (path, to) =>
  access(path, to === "read" ? constants.R_OK : constants.X_OK).then(
    () => "granted",
    (error: unknown) => (codeOf(error) === "ENOENT" ? "missing" : "denied"),
  );

/** In a session of its own and with its output in a file, the game outlives Garrison. Returns the process id. */
export async function launchDetached(
  launch: LocalLaunch,
  program: string,
  args?: readonly string[],
): Promise<number> {
  try {
    await rename(outputFile(launch), `${outputFile(launch)}.1`).catch(ifMissing);
    const output = await open(outputFile(launch), "a", 0o600);
    try {
      const child = spawn(program, args ?? [], {
        shell: args === undefined,
        cwd: launch.directory,
        env: launch.environment,
        detached: true,
        stdio: ["ignore", output.fd, output.fd],
      });
      await once(child, "spawn");
      child.unref();
      return child.pid ?? 0;
    } finally {
      await output.close();
    }
  } catch (error) {
    throw new Refusal("host_failed", `The game could not be started: ${messageOf(error)}`);
  }
}
