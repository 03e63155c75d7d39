import type { ChildProcess } from "node:child_process";
import { once } from "node:events";
import { mkdir, readFile, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { MINUTE, SECOND, systemClock, waitFor } from "../../src/core/clock.ts";
import { packagePath } from "../../src/core/package.ts";
import { freePort } from "../../src/core/ports.ts";
import { Database } from "../../src/db/database.ts";
import { EmbeddedPostgres } from "../../src/db/embedded/server.ts";
import { formatKey, formatValue } from "../../src/formats/toml/stringify.ts";
import type { PracticeGame } from "../../src/practice/game.ts";
import { installPracticeServer, type PracticeInstall } from "../../src/practice/install.ts";
import { openPracticeServer } from "../../src/practice/server.ts";
import { CHANNELS, GUILD, OWNER, TOKEN } from "../../test/support/discord/guild.ts";
import type { StandInDiscord } from "../../test/support/discord/stand-in.ts";
import type { Bench } from "../support/bench.ts";
import { Wire } from "./wire.ts";

export const APPLICANT = "soak.mod";
const PASSWORD = "soak-password";

/** A game in this process, behind a wire. */
export interface Chatty {
  readonly id: string;
  readonly game: PracticeGame;
  readonly wire: Wire;
}

/** A game with a process and a folder of its own, which can be wiped. */
export interface Hosted extends PracticeInstall {
  readonly id: string;
}

interface Parts {
  readonly folder: string;
  readonly url: string;
  readonly postgres: EmbeddedPostgres;
  readonly discord: StandInDiscord;
  readonly discordWire: Wire;
  readonly chatty: readonly Chatty[];
  readonly hosted: readonly Hosted[];
}

async function openChatty(bench: Bench, folder: string, id: string): Promise<Chatty> {
  const switches = `+rcon.port 0 +rcon.password ${PASSWORD} +server.identity ${id} +practice.bootms 0 +practice.history 0`;
  const { game, port } = await openPracticeServer(folder, switches.split(" "));
  await game.boot();
  const wire = await Wire.to(port);
  bench.defer(() => wire.close());
  return { id, game, wire };
}

async function installHosted(folder: string, id: string): Promise<Hosted> {
  await mkdir(join(folder, id));
  return { id, ...(await installPracticeServer(join(folder, id), { "practice.players": 4 })) };
}

/** A community with the built Garrison on its embedded Postgres, which is how most owners run it. */
export class Stage {
  garrison: ChildProcess | undefined;
  /** How often Garrison has ended without being killed. */
  crashes = 0;

  private constructor(
    private readonly bench: Bench,
    readonly parts: Parts,
  ) {}

  static async build(bench: Bench, counts: { chatty: number; hosted: number }): Promise<Stage> {
    const [folder, discord, port] = await Promise.all([bench.folder(), bench.discord(), freePort()]);
    const names = (prefix: string, length: number): string[] => Array.from({ length }, (_, n) => prefix + n);
    const chatty = await Promise.all(
      names("chatty", counts.chatty).map((id) => openChatty(bench, folder, id)),
    );
    const hosted: Hosted[] = [];
    for (const id of names("hosted", counts.hosted)) hosted.push(await installHosted(folder, id));
    const postgres = await EmbeddedPostgres.prepare(folder, folder);
    bench.defer(() => postgres.stop());
    const discordWire = await Wire.to(Number(new URL(discord.origin).port));
    bench.defer(() => discordWire.close());

    const servers = Object.fromEntries([
      ...chatty.map(({ id, wire }) => [id, { game: "rust", rcon: { port: wire.port, password: PASSWORD } }]),
      ...hosted.map(({ id, port, password, directory, identity, start }) => [
        id,
        { game: "rust", rcon: { port, password }, host: { directory, identity, start } },
      ]),
    ]);
    const { staffLog, announcements } = CHANNELS;
    const config = {
      ...{ servers, http: { port }, telemetry: { applicants: { [APPLICANT]: {} } } },
      discord: { guildId: GUILD, channels: { staffLog, announcements } },
    };
    const toml = Object.entries(config).map(([key, value]) => `${formatKey(key)} = ${formatValue(value)}\n`);
    await writeFile(join(folder, "garrison.toml"), toml.join(""));
    const url = `http://127.0.0.1:${port}`;
    return new Stage(bench, { folder, url, postgres, discord, discordWire, chatty, hosted });
  }

  launch(): void {
    const { folder, discordWire } = this.parts;
    this.garrison = this.bench.spawn([packagePath("dist/src/cli/main.js"), "start"], {
      GARRISON_CONFIG: join(folder, "garrison.toml"),
      GARRISON_DATA_DIR: folder,
      DISCORD_TOKEN: TOKEN,
      DISCORD_API_URL: `http://127.0.0.1:${discordWire.port}/api`,
      LOG_LEVEL: process.env.LOG ? "info" : "fatal",
    }).child;
    this.garrison.stdout?.pipe(process.stderr);
    this.garrison.on("exit", (code) => {
      if (!code) return;
      this.crashes += 1;
      this.launch();
    });
  }

  async untilReady(): Promise<void> {
    const ready = async (): Promise<boolean> =>
      (await fetch(`${this.parts.url}/readyz`).catch(() => undefined))?.ok === true;
    if (!(await waitFor(systemClock, ready, { timeoutMs: MINUTE }))) throw new Error("Garrison is not ready");
  }

  async killGarrison(): Promise<void> {
    if (this.garrison?.kill("SIGKILL")) await once(this.garrison, "exit");
  }

  /** Returns false if it was down already. */
  async killPostgres(): Promise<boolean> {
    const file = join(this.parts.postgres.placement.home, "cluster", "postmaster.pid");
    try {
      return process.kill(Number.parseInt(await readFile(file, "utf8"), 10), "SIGKILL");
    } catch {
      return false;
    }
  }

  /** Runs a command as the owner, and confirms it. The answer is empty if none came. */
  command(path: string, given: Record<string, string | number>): Promise<string> {
    const answer = this.parts.discord.confirmed(OWNER, path, given).then(({ text }) => text);
    return Promise.race([answer.catch(() => ""), systemClock.sleep(8 * SECOND).then(() => "")]);
  }

  /** Once the faults have ended, since Postgres may have come back on another port. */
  async database(): Promise<Database> {
    const { folder } = this.parts;
    const database = await Database.open({ databaseUrl: await this.parts.postgres.start(), dataDir: folder });
    this.bench.defer(() => database.close());
    return database;
  }
}
