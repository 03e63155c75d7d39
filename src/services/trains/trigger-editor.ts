import { isDeepStrictEqual } from "node:util";
import type { Actor } from "../../core/actor.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { STEAM_ID } from "../../games/rust/text.ts";
import { type Edit, edited } from "../../games/rust/trains/edits.ts";
import {
  findTrigger,
  labelOf,
  nextId,
  parseTriggerId,
  type Trigger,
  type TriggerKind,
  type TunnelType,
} from "../../games/rust/trains/trigger.ts";
import { type TriggerFile, withoutDefaults } from "../../games/rust/trains/trigger-file.ts";
import { added } from "../../games/rust/trains/words.ts";
import { type Position, parsePosition } from "../../games/rust/world/position.ts";
import type { Access } from "../access/access.ts";
import { locatePlayer } from "../monuments/whereabouts.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { PluginEditor } from "../plugin-files/editor.ts";
import type { GameConsole } from "../servers/console.ts";
import { Depot } from "./depot.ts";
import { networkOf } from "./trains.ts";
import { warningsOn } from "./warnings.ts";

interface TriggerEditorDeps {
  readonly access: Access;
  readonly players: PlayerDirectory;
  readonly gameConsole: GameConsole;
  readonly pluginEditor: PluginEditor;
}

interface Target {
  readonly trigger: string;
  readonly server?: string | undefined;
}

interface Addition {
  readonly options: string;
  readonly position: string;
  readonly tunnel?: TunnelType | undefined;
  readonly rotation?: number | undefined;
  readonly server?: string | undefined;
}

/** A change that has been checked against the trigger as it was. It is JSON. */
export interface TriggerPlan {
  readonly server: string;
  readonly edit: Edit;
  readonly before: Trigger;
  readonly after: Trigger | undefined;
}

export interface TriggerChange {
  readonly trigger: Trigger;
  readonly reloaded: boolean;
  readonly warnings: readonly string[];
}

/** A section of tunnel is 216 m across, so a larger number is a position on the map, given by mistake. */
const TUNNEL_REACH = 216;
const POSITION_RULE = "A position is x y z with decimal points, such as 120.5 3 -340, or a player.";

/** Changes triggers in the plugin's files. From a console, the plugin itself can neither add nor move one. */
export class TriggerEditor {
  constructor(private readonly deps: TriggerEditorDeps) {}

  async add(actor: Actor, request: Addition): Promise<TriggerChange> {
    const depot = await this.#depot(actor, request.server);
    const kind = request.tunnel ? "tunnel" : "map";
    const fields = {
      ...{ TunnelType: request.tunnel, ...added(request.options), RotationAngle: request.rotation },
      Position: await this.#position(actor, depot.server, kind, request.position),
    };
    return this.#write(actor, depot, kind, `Added a ${kind} trigger: ${request.options}`, (file) => {
      const trigger = { Id: nextId(file.triggers), ...fields };
      return { trigger, content: file.with(trigger) };
    });
  }

  async move(actor: Actor, target: Target, typed: string): Promise<TriggerChange> {
    const server = await this.deps.access.pick(actor, "trains.edit", target.server);
    const position = await this.#position(actor, server, parseTriggerId(target.trigger).kind, typed);
    return this.change(actor, target, { verb: "move", position });
  }

  async change(actor: Actor, target: Target, edit: Edit): Promise<TriggerChange> {
    return this.apply(actor, await this.plan(actor, target, edit));
  }

  /** Whatever is wrong with a change is found here, before the plugin is unloaded for it. */
  async plan(actor: Actor, target: Target, edit: Edit): Promise<TriggerPlan> {
    const depot = await this.#depot(actor, target.server);
    const id = parseTriggerId(target.trigger);
    if (edit.verb === "add-command")
      await this.deps.gameConsole.requireRunnable(actor, depot.server, edit.command);
    const before = findTrigger((await depot.read(id.kind)).triggers, id);
    const result = edited(before, edit);
    const after = result && withoutDefaults(result);
    if (isDeepStrictEqual(before, after))
      throw new Refusal("conflict", `${labelOf(before)} is like that already.`);
    return { server: depot.server.id, edit, before, after };
  }

  async apply(actor: Actor, { server, edit, before, after }: TriggerPlan): Promise<TriggerChange> {
    const label = labelOf(before);
    const id = parseTriggerId(label);
    const { verb, ...given } = edit;
    const note = [label, verb, ...Object.values(given).map((value) => JSON.stringify(value))].join(" ");
    return this.#write(actor, await this.#depot(actor, server), id.kind, note, (file) => {
      if (!isDeepStrictEqual(findTrigger(file.triggers, id), before))
        throw new Refusal(
          "conflict",
          `${label} has changed meanwhile, so it was left alone. Run the command again.`,
        );
      return { trigger: after ?? before, content: after ? file.with(after) : file.without(before) };
    });
  }

  async #write(
    actor: Actor,
    depot: Depot,
    kind: TriggerKind,
    note: string,
    change: (file: TriggerFile) => { trigger: Trigger; content: Buffer },
  ): Promise<TriggerChange> {
    const { all: before, config } = await networkOf(depot);
    return this.deps.access.perform(
      actor,
      { permission: "trains.edit", server: depot.server, detail: note },
      async () => {
        let { trigger } = change(await depot.read(kind));
        const { reloaded } = await depot.rewrite(kind, { author: actor, note }, (open) => {
          const made = change(open());
          trigger = made.trigger;
          return made.content;
        });
        const { all } = await networkOf(depot);
        // Taking a conductor away strands a route that the trigger no longer names.
        const touched = [trigger, ...before.filter((old) => labelOf(old) === labelOf(trigger))];
        return { trigger, reloaded, warnings: warningsOn(touched, all, config) };
      },
    );
  }

  async #position(actor: Actor, server: GameServer, kind: TriggerKind, typed: string): Promise<Position> {
    const position = parsePosition(typed);
    if (kind === "tunnel") {
      if (position && Object.values(position).every((metres) => Math.abs(metres) <= TUNNEL_REACH))
        return position;
      throw new Refusal(
        "invalid_input",
        `A tunnel trigger takes x y z from the middle of its tunnel, each within ${TUNNEL_REACH} m, such as 4.5 0.29 52.`,
      );
    }
    if (position) return position;
    // A number would otherwise find a player who has it somewhere in their name.
    if (/^[-+\d.,() ]*$/.test(typed) && !STEAM_ID.test(typed))
      throw new Refusal("invalid_input", POSITION_RULE);
    return locatePlayer(this.deps, actor, server, typed).catch((error: unknown) => {
      throw isRefusal(error, "not_found")
        ? new Refusal(error.code, `${error.message} ${POSITION_RULE}`)
        : error;
    });
  }

  async #depot(actor: Actor, typed: string | undefined): Promise<Depot> {
    return Depot.of(await this.deps.access.pick(actor, "trains.edit", typed), this.deps.pluginEditor);
  }
}
