import { spawn } from "node:child_process";
import { once } from "node:events";
import { access, constants, open, rename } from "node:fs/promises";
import { join, resolve } from "node:path";
import { codeOf, ifMissing, messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";

/** How a game is started by a command of the owner's. */
export interface Launch {
  /** The server's name in the config. */
  readonly name: string;
  readonly command: string;
  readonly directory: string;
  readonly rconPort: number;
  /** What the game inherits. */
  readonly environment: NodeJS.ProcessEnv;
}

export function outputFile({ directory, name }: Launch): string {
  return join(directory, `garrison-${name}.log`);
}

/** The file that the command runs, if it begins with a path. */
export function scriptOf({ command, directory }: Launch): string | undefined {
  const [, quoted, bare] = /^(?:(?:ba)?sh\s+)?(?:["']([^"']+)["']|(\S+))/.exec(command) ?? [];
  const word = quoted ?? bare ?? "";
  return /[/\\]|\.(sh|bat|cmd)$/.test(word) && !/[=$~]/.test(word) ? resolve(directory, word) : undefined;
}

export async function checkScript(launch: Launch): Promise<void> {
  const script = scriptOf(launch);
  if (!script) return;
  await access(script, /^(ba)?sh\s/.test(launch.command) ? constants.R_OK : constants.X_OK).catch(
    (error: unknown) => {
      const cure = codeOf(error) === "ENOENT" ? "does not exist" : "may not be run. Mend it with chmod +x";
      throw new Refusal("host_failed", `The start script ${script} ${cure}.`);
    },
  );
}

/** In a session of its own and with its output in a file, the game outlives Garrison. Returns the process id. */
export async function launchDetached(
  launch: Launch,
  program: string,
  args?: readonly string[],
): Promise<number> {
  await checkScript(launch);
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
