import type { LineEdits } from "../../formats/line-settings.ts";
import { singleLine } from "../../formats/text.ts";
import { quoteRust } from "./text.ts";

/** What a wipe may set. */
export interface WorldSettings {
  readonly seed?: number | undefined;
  readonly size?: number | undefined;
  readonly level?: string | undefined;
  readonly mapUrl?: string | undefined;
  readonly hostname?: string | undefined;
  readonly description?: string | undefined;
}

export const CONVARS = {
  seed: "server.seed",
  size: "server.worldsize",
  level: "server.level",
  mapUrl: "server.levelurl",
  hostname: "server.hostname",
  description: "server.description",
} as const;

/** Convars by name, as the game reports them. */
export type Convars = Readonly<Record<string, string | undefined>>;

/** The variables from which LinuxGSM builds its launch line. */
export const LINUXGSM_VARIABLES: Convars = {
  [CONVARS.seed]: "seed",
  [CONVARS.size]: "worldsize",
  [CONVARS.level]: "serverlevel",
  [CONVARS.mapUrl]: "customlevelurl",
  [CONVARS.hostname]: "servername",
};

/** What goes between the quotes of one argument. A typed `\n` stays, since the game shows it as a line break. */
function asValue(text: string): string {
  const lines = text.split(/\\n|\r?\n/).map((line) => (singleLine(line) ? quoteRust(line).slice(1, -1) : ""));
  return lines.join("\\n");
}

/** A map URL beats the seed, so asking for a generated map takes the URL out. */
export function editsFor(settings: WorldSettings): LineEdits {
  const given = Object.entries(CONVARS).flatMap(([key, name]) => {
    const value = settings[key as keyof WorldSettings];
    return value === undefined ? [] : [[name, asValue(String(value))]];
  });
  const generated = [settings.seed, settings.size, settings.level].some((value) => value !== undefined);
  return { ...(generated && { [CONVARS.mapUrl]: null }), ...Object.fromEntries(given) };
}

/** `+name value` on a launch line or in a script. The first of two wins, and comments do not count. */
export function switchesIn(script: string): Map<string, string> {
  const code = script.replace(/^[ \t]*(#|::|@?rem\b).*/gim, "");
  const found = code.matchAll(
    /(?<![^\s"'])[+-]([a-z][\w.]*)[ \t]+(?:\\?"([^"]*?)\\?"|'([^']*)'|([^\s"']+))/gi,
  );
  const pairs = Array.from(found, ([, name = "", double, single, bare]): [string, string] => [
    (name.includes(".") ? name : `server.${name}`).toLowerCase(),
    double ?? single ?? bare ?? "",
  ]);
  return new Map(pairs.reverse());
}

/** The terrain, in words. Two servers with the same words have the same map. */
export function describeMap(convars: Convars): string {
  return (
    convars[CONVARS.mapUrl] ||
    `${convars[CONVARS.level]}, seed ${convars[CONVARS.seed]}, size ${convars[CONVARS.size]}`
  );
}
