import { type ChildProcess, spawn } from "node:child_process";
import { once } from "node:events";

export interface Egg {
  readonly directory: string;
  /** The practice server's launch line, and the way to its console. */
  readonly launchLine: string;
  run(command: string): Promise<unknown>;
  /** What happens before each start, where the real egg runs SteamCMD. */
  install?(): void;
}

export const STARTUP =
  '+server.worldsize "$WORLD_SIZE" +server.seed "$WORLD_SEED" +server.hostname "$HOSTNAME" +server.maxplayers 50 $([ -z "$MAP_URL" ] || echo +server.levelurl $MAP_URL)';

/** The game as a node runs it: any exit that the node did not ask for is a crash, and it starts again. */
export class Container {
  state = "offline";
  crashes = 0;
  #child: ChildProcess | undefined;

  constructor(
    private readonly egg: Egg,
    private readonly variables: () => Record<string, string>,
  ) {}

  start() {
    if (this.#child) return;
    const env = this.variables();
    if (env.AUTO_UPDATE !== "0") this.egg.install?.();
    const line = `exec ${this.egg.launchLine} ${STARTUP}`;
    const child = spawn("/bin/sh", ["-c", line], {
      cwd: this.egg.directory,
      env,
      stdio: ["ignore", "pipe", "ignore"],
    });
    [this.#child, this.state] = [child, "starting"];
    child.stdout.on("data", (text) => {
      if (this.state === "starting" && String(text).includes("Server startup complete"))
        this.state = "running";
    });
    child.on("exit", () => {
      const crashed = this.state !== "stopping";
      [this.#child, this.state] = [undefined, "offline"];
      if (crashed && ++this.crashes === 1) this.start();
    });
  }

  stop() {
    if (!this.#child) return;
    this.state = "stopping";
    this.egg.run("quit").catch(() => undefined);
  }

  async kill() {
    if (!this.#child) return;
    this.state = "stopping";
    this.#child.kill("SIGKILL");
    await once(this.#child, "exit");
  }
}
