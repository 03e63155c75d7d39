import type { Config } from "../config/schema.ts";
import { Refusal } from "../core/refusal.ts";
import { suggest, truncate } from "../formats/text.ts";
import { createGameServer, type GameServer, type GameServerDeps } from "./game-server.ts";

/** Every configured server, in the order of the config. */
export class Fleet {
  readonly all: readonly GameServer[];
  readonly #byId: ReadonlyMap<string, GameServer>;

  constructor(config: Config, deps: GameServerDeps) {
    this.all = [...config.servers].map(([id, server]) => createGameServer(id, server, config, deps));
    this.#byId = new Map(this.all.map((server) => [server.id, server]));
  }

  /** Whether every server has had its first connection attempt. */
  get tried(): boolean {
    return this.all.every(({ rcon }) => rcon.state !== "connecting");
  }

  find(id: string): GameServer | undefined {
    return this.#byId.get(id);
  }

  /** For records, which hold ids and can outlive their servers. */
  nameOf(id: string): string {
    return this.find(id)?.name ?? id;
  }

  /** By its id or, failing that, by what a person would call it. */
  get(typed: string): GameServer {
    const wanted = typed.trim().toLowerCase();
    const alike = this.#byId.has(typed)
      ? []
      : this.all.filter(({ id, name }) => id.toLowerCase() === wanted || name.toLowerCase() === wanted);
    const found = this.find(typed) ?? (alike.length === 1 ? alike[0] : undefined);
    if (found) return found;
    throw new Refusal("not_found", (words) =>
      words("serverUnknown", {
        name: truncate(typed, 60),
        hint: suggest(typed, [...this.#byId.keys()], words),
      }),
    );
  }

  start(): void {
    for (const { rcon } of this.all) rcon.start();
  }

  async stop(): Promise<void> {
    for (const { host } of this.all) host?.close?.();
    await Promise.all(this.all.map(({ rcon }) => rcon.stop()));
  }
}
