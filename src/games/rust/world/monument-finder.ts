import { JsonDocument } from "../../../formats/json/document.ts";
import { withValue } from "../../../formats/json/edits.ts";
import type { JsonNode } from "../../../formats/json/node.ts";
import { flagIn, memberOf, membersOf, positionIn } from "../plugin-json.ts";
import type { Box } from "./bounds.ts";

export const MONUMENT_FINDER = "MonumentFinder";

const [MONUMENTS, BOUNDS, IN_USE, CUSTOM] = [
  "Monuments",
  "Bounds",
  "Use custom bounds",
  "Custom bounds",
] as const;
const [SIZE, CENTRE] = ["Size", "Center adjustment"] as const;
const OLD_BOUNDS = "OverrideMonumentBounds";

export interface FinderConfig {
  /** The plugin's console command, which owners can rename. */
  readonly command: string;
  /** By short name. */
  readonly boxes: ReadonlyMap<string, Box>;
}

export const NO_FINDER_CONFIG: FinderConfig = { command: "mf", boxes: new Map() };

function boxIn(node: JsonNode | undefined): Box {
  return { size: positionIn(memberOf(node, SIZE)), centre: positionIn(memberOf(node, CENTRE, "Center")) };
}

export function readFinderConfig(root: JsonNode): FinderConfig {
  const boxes = new Map(
    membersOf(memberOf(root, OLD_BOUNDS), "object").map((old) => [String(old.key), boxIn(old)]),
  );
  for (const entry of membersOf(memberOf(root, MONUMENTS), "object")) {
    const bounds = memberOf(entry, BOUNDS);
    if (flagIn(memberOf(bounds, IN_USE))) boxes.set(String(entry.key), boxIn(memberOf(bounds, CUSTOM)));
  }
  const command = memberOf(root, "Command")?.text ?? "";
  return {
    command: /^[\w.]+$/.test(command) ? command : NO_FINDER_CONFIG.command,
    boxes: new Map([...boxes].filter(([, { size }]) => size.x !== 0 && size.z !== 0)),
  };
}

/** The config with one monument's custom bounds set or, without a box, turned off. All else in it stays. */
export function withBox(
  config: Buffer | undefined,
  name: string,
  shortName: string,
  box: Box | undefined,
): Buffer {
  const bounds = [MONUMENTS, shortName, BOUNDS];
  const changes: (readonly [path: string[], value: unknown])[] = [
    [[...bounds, IN_USE], box !== undefined],
    [[OLD_BOUNDS, shortName], undefined],
  ];
  if (box) changes.push([[...bounds, CUSTOM], { [SIZE]: box.size, [CENTRE]: box.centre }]);
  return changes.reduce(
    (content, [path, value]) => withValue(JsonDocument.parse(content, name), path, JSON.stringify(value)),
    config ?? Buffer.from("{}"),
  );
}
