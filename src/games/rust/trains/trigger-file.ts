import { isDeepStrictEqual } from "node:util";
import { Refusal } from "../../../core/refusal.ts";
import { JsonDocument } from "../../../formats/json/document.ts";
import { withValue } from "../../../formats/json/edits.ts";
import { dotted } from "../../../formats/json/keys.ts";
import type { JsonNode, JsonPath } from "../../../formats/json/node.ts";
import { flagIn, memberOf, membersOf, numberIn, positionIn } from "../plugin-json.ts";
import { BUILT_IN_TRIGGERS } from "./built-in.ts";
import { DIRECTIONS, labelOf, SPEEDS, TRACK_SELECTIONS, type Trigger, type TriggerKind } from "./trigger.ts";

const LISTS: Readonly<Record<TriggerKind, string>> = { map: "MapTriggers", tunnel: "TunnelTriggers" };
const NUMBER_FIELDS = ["Id", "StopDuration", "Chance", "RotationAngle"];
const MOST_TRIGGERS = 5000;
/** An older way to say `TrainCars`. */
const OLD_CAR_FIELDS = ["Spawner", "Wagons"];

/** As the plugin writes a trigger: without the fields that are at their defaults. */
export function withoutDefaults(trigger: Trigger): Trigger {
  const { Id, Position, Enabled, ...rest } = trigger;
  const said = Object.entries(rest).filter(([, value]) => (Array.isArray(value) ? value.length > 0 : value));
  return { Id, Position, ...(Enabled === false && { Enabled }), ...Object.fromEntries(said) };
}

function triggerIn(node: JsonNode): Trigger {
  const field = (name: string): JsonNode | undefined => memberOf(node, name);
  const texts = (name: string): string[] => membersOf(field(name), "list").map(({ text }) => text);
  // These words count only in their exact case, and any other is as if the field were not there.
  const word = <Word extends string>(name: string, words: readonly Word[]): Word | undefined =>
    words.find((each) => each === field(name)?.text);
  const listed = texts("TrainCars");
  const cars = listed.length === 0 && flagIn(field("Spawner")) ? ["Workcart"] : listed;
  return withoutDefaults({
    Id: numberIn(field("Id")) ?? 0,
    Position: positionIn(field("Position")),
    Enabled: flagIn(field("Enabled")),
    Route: field("Route")?.text,
    TunnelType: field("TunnelType")?.text,
    AddConductor: flagIn(field("AddConductor")),
    Brake: flagIn(field("Brake")),
    Destroy: flagIn(field("Destroy")),
    Direction: word("Direction", DIRECTIONS),
    Speed: word("Speed", SPEEDS),
    TrackSelection: word("TrackSelection", TRACK_SELECTIONS),
    StopDuration: numberIn(field("StopDuration")),
    DepartureSpeed: word("DepartureSpeed", SPEEDS),
    Chance: numberIn(field("Chance")),
    Commands: texts("Commands"),
    RotationAngle: numberIn(field("RotationAngle")),
    TrainCars: cars.length > 0 ? [...cars, ...texts("Wagons")] : [],
  });
}

/** The plugin fails on such a field, so it must not pass for 0. */
function nonNumberIn(trigger: JsonNode): JsonNode | undefined {
  const position = memberOf(trigger, "Position");
  return [
    ...["x", "y", "z"].map((axis) => memberOf(position, axis)),
    ...NUMBER_FIELDS.map((field) => memberOf(trigger, field)),
  ].find((node) => node && numberIn(node) === undefined);
}

/** The plugin joins two lists of one name, so the first could hold commands that nobody has checked. */
function repeatedKeyIn(root: JsonNode): JsonNode | undefined {
  const seen = new Set<string>();
  for (const node of root.descendants()) {
    if (typeof node.key !== "string") continue;
    const place = `${node.parent?.start} ${node.key.toUpperCase()}`;
    if (seen.has(place)) return node;
    seen.add(place);
  }
  return undefined;
}

/** With a version of 0 or none, the plugin would add triggers of its own to the tunnels' file. */
function freshContent(kind: TriggerKind): Buffer {
  if (kind === "map") return Buffer.from(JSON.stringify({ [LISTS.map]: [] }, null, 2));
  const file = { DataFileVersion: 1, [LISTS.tunnel]: BUILT_IN_TRIGGERS.map(withoutDefaults) };
  return Buffer.from(JSON.stringify(file, null, 2));
}

/** One of Automated Workcarts' two files. A change touches only the fields that it is about. */
export class TriggerFile {
  readonly content: Buffer;
  readonly triggers: readonly Trigger[];
  readonly #list: JsonNode;

  /** Without content, it is what the plugin uses while it has no file. */
  constructor(
    readonly kind: TriggerKind,
    readonly name: string,
    content: Buffer | undefined,
  ) {
    this.content = content ?? freshContent(kind);
    const list = memberOf(JsonDocument.parse(this.content, name).root, LISTS[kind]);
    if (list?.kind !== "list") throw this.#faulty(`it has no list "${LISTS[kind]}"`);
    if (list.size > MOST_TRIGGERS)
      throw this.#faulty(`it has more than the limit of ${MOST_TRIGGERS} triggers`);
    this.#list = list;
    this.triggers = membersOf(list, "list").map((node) => {
      if (node.kind !== "object") throw this.#faulty(`entry ${node.position + 1} is not a trigger`);
      const position = memberOf(node, "Position");
      if (position && position.kind !== "object")
        throw this.#faulty(`${dotted(position.path)} has no x, y and z`);
      const wrong = nonNumberIn(node);
      if (wrong) throw this.#faulty(`${dotted(wrong.path)} is not a number`);
      return triggerIn(node);
    });
  }

  /** A file from elsewhere, of either kind. It must be one whose every trigger can be told from the others. */
  static imported(content: Buffer, name: string): TriggerFile {
    const { root } = JsonDocument.parse(content, name);
    const kind = memberOf(root, LISTS.tunnel) ? "tunnel" : "map";
    // The plugin reads UTF-8.
    const file = new TriggerFile(kind, name, root.bytes);
    const repeated = repeatedKeyIn(root);
    if (repeated) throw file.#faulty(`${dotted(repeated.path)} is given twice`);
    const seen = new Set<number>();
    for (const [index, trigger] of file.triggers.entries()) {
      const { Id, TunnelType } = trigger;
      if (!Number.isInteger(Id) || Id < 1 || Id >= 1e9)
        throw file.#faulty(`entry ${index + 1} has no Id from 1 up`);
      if (seen.has(Id)) throw file.#faulty(`two triggers are ${labelOf(trigger)}`);
      if ((TunnelType !== undefined) !== (kind === "tunnel"))
        throw file.#faulty(`entry ${index + 1} ${TunnelType ? "has a" : "has no"} TunnelType`);
      seen.add(Id);
    }
    return file;
  }

  /** The file with this trigger added, or in the place of the one that has its id. */
  with(changed: Trigger): Buffer {
    const trigger = withoutDefaults(changed);
    const index = this.triggers.findIndex(({ Id }) => Id === trigger.Id);
    const [node, old] = [this.#list.child(index), this.triggers[index]];
    if (!node || !old) return this.#edited([[[...this.#list.path, this.triggers.length], trigger]]);
    const [before, after] = [new Map(Object.entries(old)), new Map(Object.entries(trigger))];
    const fields = [...new Set([...before.keys(), ...after.keys()])].filter(
      (field) => !isDeepStrictEqual(before.get(field), after.get(field)),
    );
    return this.#edited(
      [...fields, ...(fields.includes("TrainCars") ? OLD_CAR_FIELDS : [])].map((field) => [
        memberOf(node, field)?.path ?? [...node.path, field],
        after.get(field),
      ]),
    );
  }

  without({ Id }: Trigger): Buffer {
    return this.#edited([
      [[...this.#list.path, this.triggers.findIndex((each) => each.Id === Id)], undefined],
    ]);
  }

  #edited(changes: readonly (readonly [JsonPath, unknown])[]): Buffer {
    return changes.reduce(
      (content, [path, value]) =>
        withValue(JsonDocument.parse(content, this.name), path, JSON.stringify(value)),
      this.content,
    );
  }

  #faulty(cause: string): Refusal {
    return new Refusal("invalid_input", `${this.name} is not a file of train triggers: ${cause}.`);
  }
}
