import type { Actor } from "../../core/actor.ts";
import type { Db } from "../../db/database.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { plural } from "../../formats/text.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { Access } from "../access/access.ts";
import type { ItemNames } from "../items/item-names.ts";
import { isRust } from "../places/rust-only.ts";
import { type Compiled, compilePacks, type EventPack, type PoolEvent } from "./pack.ts";
import { readPacks } from "./pack-files.ts";
import { needsRust } from "./script.ts";

interface LibraryDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly access: Access;
  readonly staffLog: StaffLog;
  readonly itemNames: ItemNames;
  readonly folder: string;
}

const PROBLEMS_SHOWN = 5;

/** The events that can be drawn, from the owner's folder and from add-ons. */
export class EventLibrary {
  readonly #added = new Set<EventPack>();
  #loaded: Compiled = { events: [], problems: [] };

  constructor(private readonly deps: LibraryDeps) {}

  /** Counts from the next load: Garrison's start, or `/event reload`. Returns the function that removes it. */
  addPack(pack: EventPack): () => void {
    this.#added.add(pack);
    return () => void this.#added.delete(pack);
  }

  get loaded(): Compiled {
    return this.#loaded;
  }

  /** In the order of drawing: the server's own events, and then the shared ones. */
  poolOf(server: GameServer): PoolEvent[] {
    const { id } = server;
    const events = this.#loaded.events.filter(({ script }) => isRust(server) || !needsRust(script));
    return [
      ...events.filter(({ servers }) => servers.includes(id)),
      ...events.filter(({ servers }) => servers.length === 0),
    ];
  }

  reload(actor: Actor): Promise<Compiled> {
    return this.deps.access.perform(actor, { permission: "events.reload" }, () => this.#load());
  }

  async start(): Promise<void> {
    const faults = (await this.#load()).problems.filter(({ warning }) => !warning).map(({ text }) => text);
    if (faults.length === 0) return;
    await this.deps.staffLog.alert(this.deps.db, {
      title: `The events have ${plural(faults.length, "fault")}`,
      text: [
        ...faults.slice(0, PROBLEMS_SHOWN),
        "/event reload reads them again, and lists every fault.",
      ].join("\n"),
    });
  }

  stop(): void {
    this.#loaded = { events: [], problems: [] };
  }

  async #load(): Promise<Compiled> {
    const { folder, fleet, itemNames } = this.deps;
    const read = await readPacks(folder);
    const { events, problems } = compilePacks([...read.packs, ...this.#added], {
      servers: fleet.all.map(({ id }) => id),
      items: new Set((await itemNames.all()).map(({ shortName }) => shortName)),
    });
    this.#loaded = { events, problems: [...read.problems, ...problems] };
    return this.#loaded;
  }
}
