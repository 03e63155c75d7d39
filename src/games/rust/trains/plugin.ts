import { Refusal } from "../../../core/refusal.ts";
import type { JsonNode } from "../../../formats/json/node.ts";
import { singleLine, truncate } from "../../../formats/text.ts";
import type { Game } from "../../game.ts";
import { flagIn, memberOf } from "../plugin-json.ts";
import { type Driving, THROTTLES, TRACKS, USUAL_DRIVING } from "./trace.ts";
import { labelOf, type Trigger } from "./trigger.ts";

export interface WorkcartsConfig {
  readonly driving: Driving;
  /** Whether the config has turned this kind of trigger off. */
  ignores(trigger: Pick<Trigger, "TunnelType">): boolean;
}

/** Each setting has an older name, which the plugin still reads. Tunnel triggers are off until they are turned on. */
export function readWorkcartsConfig(root: JsonNode | undefined): WorkcartsConfig {
  const speed = memberOf(root, "Default speed", "DefaultSpeed")?.text;
  const selection = memberOf(root, "Default track selection", "DefaultTrackSelection")?.text;
  const onMap = flagIn(memberOf(root, "Enable map triggers", "EnableMapTriggers")) ?? true;
  const tunnels = memberOf(root, "Enable tunnel triggers", "EnableTunnelTriggers");
  return {
    driving: {
      throttle: THROTTLES.find((each) => each === speed) ?? USUAL_DRIVING.throttle,
      track: TRACKS.find((each) => each === selection) ?? USUAL_DRIVING.track,
    },
    ignores: ({ TunnelType }) => !(TunnelType ? flagIn(memberOf(tunnels, TunnelType)) : onMap),
  };
}

/** A file's name, without `.json`, for each place where the plugin looks. It moves the second to the first. */
export function mapFileNames(saveName: string): [current: string, ...older: string[]] {
  return saveName.startsWith("proceduralmap") ? [saveName] : [saveName.replace(/\.\d+$/, ""), saveName];
}

/** Of these files, the newest that is for the same map under an earlier save protocol. */
export function earlierMapFile(saveName: string, names: readonly string[]): string | undefined {
  const protocolOf = (name: string): number => Number(name.slice(name.lastIndexOf(".") + 1));
  const mapOf = (name: string): string => name.slice(0, name.lastIndexOf("."));
  return names
    .filter((name) => mapOf(name) === mapOf(saveName) && protocolOf(name) < protocolOf(saveName))
    .sort((a, b) => protocolOf(b) - protocolOf(a))[0];
}

async function answerTo(game: Pick<Game, "run">, command: string): Promise<string> {
  const { text } = await game.run(command);
  return truncate(singleLine(text.replace(/<\/?color[^<>]*>/g, "")), 300);
}

/** The plugin says nothing when it works. */
export async function respawnTrain(game: Pick<Game, "run">, trigger: Trigger): Promise<void> {
  const answer = await answerTo(game, `awt.respawn ${labelOf(trigger)}`);
  if (/^(Error|Syntax):|no workcart triggers/.test(answer))
    throw new Refusal("game_refused", `The plugin says: ${answer}`);
}

/** Returns how many conductors were removed. */
export async function resetTrains(game: Pick<Game, "run">): Promise<number> {
  const answer = await answerTo(game, "aw.resetall");
  const count = /All (\d+) conductors/.exec(answer)?.[1];
  if (count !== undefined) return Number(count);
  throw new Refusal(
    "unknown_outcome",
    `The plugin did not confirm the reset. It said: ${answer || "nothing"}`,
  );
}
