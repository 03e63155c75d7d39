import { readFile, rm, writeFile } from "node:fs/promises";
import { uptime } from "node:os";
import { join } from "node:path";
import { type Clock, MINUTE, SECOND, waitFor } from "../../core/clock.ts";
import { ifMissing } from "../../core/errors.ts";
import { complaintOf, type RunProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Supervisor } from "../host.ts";
import { checkScript, outputFile } from "../supervisors/machine.ts";
import { accessTo, type LocalLaunch, launchDetached } from "./launch.ts";

/** The process that listens on a port, from `netstat -ano`. The state's name is translated; the address is not. */
function listenerIn(netstat: string, port: number): number | undefined {
  const row = new RegExp(`^\\s*TCP\\s+\\S+:${port}\\s+\\S+:0\\s+.*?(\\d+)\\s*$`, "m").exec(netstat);
  return row ? Number(row[1]) : undefined;
}

/** A batch file that loops is a cmd.exe above the game. Ending that one process leaves the game to quit in peace. */
export function windowsScriptSupervisor(
  launch: LocalLaunch,
  { run, clock }: { run: RunProgram; clock: Clock },
): Supervisor {
  const record = join(launch.directory, `garrison-${launch.name}.pid`);
  const check = (): Promise<void> => checkScript(launch, { access: accessTo });
  const bootedAt = (): number => clock.now().getTime() - uptime() * SECOND;

  async function imageOf(pid: number | undefined): Promise<string | undefined> {
    if (!pid) return undefined;
    const { stdout } = await run("tasklist", ["/fi", `pid eq ${pid}`, "/fo", "csv", "/nh"]);
    return /^"([^"]+)"/m.exec(stdout)?.[1]?.toLowerCase();
  }

  async function gamePid(): Promise<number | undefined> {
    return listenerIn((await run("netstat", ["-ano"])).stdout, launch.rconPort);
  }

  /** The shell that Garrison started, or else the one above the game. */
  async function shellPid(game: number | undefined): Promise<number | undefined> {
    const [recorded, boot = 0] =
      (await readFile(record, "utf8").catch(ifMissing))?.split(" ").map(Number) ?? [];
    if (Math.abs(boot - bootedAt()) < MINUTE && (await imageOf(recorded)) === "cmd.exe") return recorded;
    if (!game) return undefined;
    const query = `(Get-CimInstance Win32_Process -Filter 'ProcessId=${game}').ParentProcessId`;
    const parent = Number((await run("powershell", ["-NoProfile", "-Command", query])).stdout);
    return (await imageOf(parent)) === "cmd.exe" ? parent : undefined;
  }

  return {
    logHint: outputFile(launch),
    check,
    isRunning: async () => ((await gamePid()) ?? (await shellPid(undefined))) !== undefined,
    async start() {
      await check();
      await writeFile(record, `${await launchDetached(launch, launch.command)} ${Math.round(bootedAt())}`);
    },
    async stop({ quit, timeoutMs, signal }) {
      const game = await gamePid();
      const shell = await shellPid(game);
      if (shell) await run("taskkill", ["/f", ...(game ? [] : ["/t"]), "/pid", String(shell)]);
      await rm(record, { force: true });
      const exited = async (): Promise<boolean> => (await imageOf(game)) === undefined;
      if (!game || ((await quit()) && (await waitFor(clock, exited, { timeoutMs, everyMs: 500, signal }))))
        return "exited";
      const result = await run("taskkill", ["/f", "/t", "/pid", String(game)]);
      if (await waitFor(clock, exited, { timeoutMs: 20 * SECOND, everyMs: 500, signal })) return "forced";
      throw new Refusal("host_failed", `The game could not be ended: ${complaintOf(result)}`);
    },
  };
}
