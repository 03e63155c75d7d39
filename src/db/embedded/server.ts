import { randomBytes } from "node:crypto";
import { existsSync } from "node:fs";
import { appendFile, chown, readFile, rename, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { MINUTE, systemClock, waitFor } from "../../core/clock.ts";
import { ifMissing } from "../../core/errors.ts";
import { freePort, isListening } from "../../core/ports.ts";
import { complaintOf, type ProgramResult, runProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import { postgresEnvironment, usualFolders } from "./installed.ts";
import { type Placement, place } from "./placement.ts";

const SETTINGS = "\nlisten_addresses = '127.0.0.1'\nunix_socket_directories = ''\n";
/** Postgres's words for a cluster whose last server is still starting, stopping or dying. */
const IN_USE = /lock file "postmaster.pid"|is still in use/;

/** A real Postgres that Garrison runs for itself. It outlives a killed Garrison, and the next one adopts it. */
export class EmbeddedPostgres {
  readonly #cluster: string;
  readonly #passwordFile: string;
  readonly #logFile: string;
  #port: number | undefined;

  private constructor(readonly placement: Placement) {
    this.#cluster = join(placement.home, "cluster");
    this.#passwordFile = join(placement.home, "password");
    this.#logFile = join(placement.home, "postgres.log");
  }

  static async prepare(
    dataDir: string,
    refuges = "/var/lib/garrison",
    searched = usualFolders(),
  ): Promise<EmbeddedPostgres> {
    const server = new EmbeddedPostgres(await place(dataDir, refuges, searched));
    if (!existsSync(server.#cluster)) await server.#create();
    await server.placement.remember();
    return server;
  }

  /** Starts it unless it is running, and returns its URL. Started again, it has the same port. */
  async start(): Promise<string> {
    if (!(await this.#adopt())) await this.#launch();
    const password = (await readFile(this.#passwordFile, "utf8")).trim();
    return `postgres://garrison:${password}@127.0.0.1:${this.#port}/postgres`;
  }

  async stop(): Promise<void> {
    await this.#run("pg_ctl", ["stop", "--pgdata", this.#cluster, "--mode=fast", "--wait"]);
  }

  /** The cluster gets its name last, so a crash on the way leaves nothing that looks like a database. */
  async #create(): Promise<void> {
    const { account } = this.placement;
    const draft = `${this.#cluster}.new`;
    await rm(draft, { recursive: true, force: true });
    await writeFile(this.#passwordFile, randomBytes(24).toString("hex"), { mode: 0o600, flush: true });
    if (account) await chown(this.#passwordFile, account.uid, account.gid);
    const result = await this.#run("initdb", [
      ...["--pgdata", draft, "--username=garrison", "--auth=scram-sha-256", "--pwfile", this.#passwordFile],
      ...["--encoding=UTF8", "--locale=C", "--locale-provider=builtin", "--builtin-locale=C.UTF-8"],
    ]);
    if (result.exitCode !== 0) {
      throw new Refusal("unavailable", `The embedded Postgres could not be set up: ${complaintOf(result)}`);
    }
    await appendFile(join(draft, "postgresql.conf"), SETTINGS, { flush: true });
    await rename(draft, this.#cluster);
  }

  /** Takes the port of a server that is ready, if there is one. */
  async #adopt(): Promise<boolean> {
    const lock = await readFile(join(this.#cluster, "postmaster.pid"), "utf8").catch(ifMissing);
    const lines = lock?.split("\n") ?? [];
    const [port, state] = [Number(lines[3]), lines[7]?.trim()];
    if (state !== "ready" || !(await this.#hasProcess())) return false;
    // After a reboot, the process id in a stale file may be another program's.
    if (!(await isListening("127.0.0.1", port))) return false;
    this.#port = port;
    return true;
  }

  async #hasProcess(): Promise<boolean> {
    return (await this.#run("pg_ctl", ["status", "--pgdata", this.#cluster])).exitCode === 0;
  }

  async #launch(): Promise<void> {
    await rename(this.#logFile, `${this.#logFile}.1`).catch(ifMissing);
    let fault: string | undefined;
    const settled = async (): Promise<boolean> => {
      fault = (await this.#adopt()) ? undefined : await this.#tryLaunch();
      return fault === undefined || !(IN_USE.test(fault) || (await this.#hasProcess()));
    };
    await waitFor(systemClock, settled, { timeoutMs: MINUTE, everyMs: 250 });
    if (fault !== undefined)
      throw new Refusal("unavailable", `The embedded Postgres did not start: ${fault}`);
  }

  /** Returns why it failed, if it did. */
  async #tryLaunch(): Promise<string | undefined> {
    const port = this.#port ?? (await freePort());
    const where = ["--pgdata", this.#cluster, "--log", this.#logFile, "-o", `-p ${port}`];
    const result = await this.#run("pg_ctl", ["start", ...where, "--wait", "--timeout=600"]);
    if (result.exitCode === 0) {
      this.#port = port;
      return undefined;
    }
    const logged = (await readFile(this.#logFile, "utf8").catch(ifMissing)) ?? "";
    return complaintOf({ ...result, stderr: logged || result.stderr });
  }

  #run(program: string, args: readonly string[]): Promise<ProgramResult> {
    const { programs, account, home } = this.placement;
    return runProgram(join(programs, program), args, {
      ...account,
      cwd: home,
      env: postgresEnvironment(),
      timeout: 11 * MINUTE,
    });
  }
}
