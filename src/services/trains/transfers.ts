import { eq } from "drizzle-orm";
import { type Actor, SYSTEM } from "../../core/actor.ts";
import { type Clock, DAY, SECOND } from "../../core/clock.ts";
import type { Emitter } from "../../core/emitter.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import { isRefusal, Refusal, tolerate } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { triggerCarries } from "../../db/schema/maps.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { plural } from "../../formats/text.ts";
import type { TriggerKind } from "../../games/rust/trains/trigger.ts";
import { TriggerFile } from "../../games/rust/trains/trigger-file.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { Access } from "../access/access.ts";
import type { PluginEditor, Rewritten } from "../plugin-files/editor.ts";
import type { GameConsole } from "../servers/console.ts";
import type { WipeEvents } from "../wipes/events.ts";
import { Depot } from "./depot.ts";

interface TransfersDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly log: Logger;
  readonly access: Access;
  readonly staffLog: StaffLog;
  readonly operations: Operations;
  readonly wipeEvents: Emitter<WipeEvents>;
  readonly gameConsole: GameConsole;
  readonly pluginEditor: PluginEditor;
}

export interface ImportPlan {
  readonly server: string;
  readonly name: string;
  readonly base64: string;
  readonly kind: TriggerKind;
  readonly coming: number;
  /** How many triggers it replaces. Undefined if the file that is there cannot be read. */
  readonly going: number | undefined;
}

const RETRY = 5 * SECOND;

/** Moves whole files of triggers: from an upload, and from one wipe of a map to the next. */
export class TriggerTransfers {
  readonly #loop: Loop;
  #unsubscribe: (() => void)[] = [];

  constructor(private readonly deps: TransfersDeps) {
    this.#loop = new Loop("Carrying train triggers over", deps, () => this.#carryDue());
  }

  start(): void {
    const { db, wipeEvents } = this.deps;
    this.#unsubscribe = [
      // The wipe still holds the server, so the work is noted down and done when it lets go.
      wipeEvents.on("finished", async ({ server, mapKept }) => {
        if (!mapKept || !server.host) return;
        await db.insert(triggerCarries).values({ server: server.id }).onConflictDoNothing();
        this.#loop.wake();
      }),
    ];
    this.#loop.start();
  }

  async stop(): Promise<void> {
    for (const unsubscribe of this.#unsubscribe.splice(0)) unsubscribe();
    await this.#loop.stop();
  }

  async planImport(
    actor: Actor,
    typed: string | undefined,
    name: string,
    content: Buffer,
  ): Promise<ImportPlan> {
    const { depot, file } = await this.#checked(actor, typed, name, content);
    const present = await depot.read(file.kind).catch(tolerate("invalid_input"));
    return {
      ...{ server: depot.server.id, name, kind: file.kind, base64: content.toString("base64") },
      ...{ coming: file.triggers.length, going: present?.triggers.length },
    };
  }

  async import(actor: Actor, { server, name, base64, going }: ImportPlan): Promise<Rewritten> {
    const { depot, file } = await this.#checked(actor, server, name, Buffer.from(base64, "base64"));
    const note = `Imported ${name}`;
    return this.deps.access.perform(
      actor,
      { permission: "trains.edit", server: depot.server, detail: note },
      () =>
        depot.rewrite(file.kind, { author: actor, note }, (open) => {
          if (going === undefined || open().triggers.length === going) return file.content;
          throw new Refusal(
            "conflict",
            "The triggers have changed since the preview. Run the command again.",
          );
        }),
    );
  }

  /** For a wipe that Garrison did not see. Returns the number of triggers. */
  async carry(actor: Actor, typed: string | undefined): Promise<number> {
    const { access, pluginEditor } = this.deps;
    const server = await access.pick(actor, "trains.edit", typed);
    return access.perform(
      actor,
      { permission: "trains.edit", server, detail: "Carried triggers over" },
      async () => {
        const carried = await (await Depot.of(server, pluginEditor)).carryOver(actor);
        if (carried) return carried.triggers.length;
        throw new Refusal(
          "not_found",
          "This map has its own file of triggers, or had none in an earlier wipe.",
        );
      },
    );
  }

  async #checked(
    actor: Actor,
    typed: string | undefined,
    name: string,
    content: Buffer,
  ): Promise<{ depot: Depot; file: TriggerFile }> {
    const { access, gameConsole, pluginEditor } = this.deps;
    const server = await access.pick(actor, "trains.edit", typed);
    const file = TriggerFile.imported(content, name);
    for (const command of new Set(file.triggers.flatMap(({ Commands = [] }) => Commands)))
      await gameConsole.requireRunnable(actor, server, command);
    return { depot: await Depot.of(server, pluginEditor), file };
  }

  async #carryDue(): Promise<number> {
    const { db, fleet } = this.deps;
    let waiting = false;
    for (const { server: id } of await db.select().from(triggerCarries)) {
      const server = fleet.find(id);
      if (server && !(await this.#carried(server))) waiting = true;
      else await db.delete(triggerCarries).where(eq(triggerCarries.server, id));
    }
    return waiting ? RETRY : DAY;
  }

  /** False if the server is not free yet. */
  async #carried(server: GameServer): Promise<boolean> {
    const { db, staffLog, operations, pluginEditor } = this.deps;
    try {
      await operations.requireIdle(server);
      const carried = await (await Depot.of(server, pluginEditor)).carryOver(SYSTEM);
      if (!carried) return true;
      const title = `${plural(carried.triggers.length, "train trigger")} carried over on ${server.name}`;
      const text =
        "The map has the same seed and size. An update of the game can still move its rails: see /trains map.";
      await staffLog.alert(db, { server, title, text });
    } catch (error) {
      if (!isRefusal(error)) throw error;
      if (["busy", "offline", "unavailable"].includes(error.code)) return false;
      const text = `${error.message} /trains carry tries again.`;
      if (error.code !== "unsupported")
        await staffLog.alert(db, {
          server,
          title: `Train triggers were not carried over on ${server.name}`,
          text,
        });
    }
    return true;
  }
}
