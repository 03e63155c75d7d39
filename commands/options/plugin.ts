import type { Actor } from "../../src/core/actor.ts";
import { matching, type Option, option, type Typing } from "../../src/dispatch/option.ts";
import { completeKey, dotted, handleOf } from "../../src/formats/json/keys.ts";
import type { JsonNode } from "../../src/formats/json/node.ts";
import { typeOf } from "../../src/formats/json/values.ts";
import { singleLine, truncate } from "../../src/formats/text.ts";
import type { Services } from "../../src/services/index.ts";

/** What has been typed into the other options so far. */
export interface SoFar {
  readonly actor: Actor;
  readonly guard: Typing["guard"];
  readonly server: string | undefined;
  given(name: string): string | undefined;
}

type Find<Found> = (soFar: SoFar, services: Services) => Promise<Found>;

export function soFarOf({ actor, guard, options }: Typing): SoFar {
  const given = (name: string): string | undefined => String(options[name] ?? "").trim() || undefined;
  return { actor, guard, given, server: given("server") };
}

/** The server is the last option, so it is rarely known when the first is typed. Any is better than none. */
export function likelyServer({ actor, guard, server }: SoFar, { access }: Services): string | undefined {
  return server ?? access.serversFor(actor, guard).find(({ config }) => config.game === "rust")?.id;
}

/** Text that is completed from a list of names. */
export function nameOption(description: string, namesOf: Find<readonly string[]>): Option<string> {
  return option.text(description, {
    async complete(typing, services) {
      const soFar = soFarOf(typing);
      const names = await namesOf({ ...soFar, server: likelyServer(soFar, services) }, services);
      return matching(
        names.map((name) => ({ name, value: name })),
        typing.typed,
      );
    },
  });
}

export function pluginOption(description = "The name of its file, such as Kits"): Option<string> {
  return nameOption(description, ({ actor, guard, given }, { plugins }) =>
    plugins.names(actor, guard, given("server") ?? "all"),
  );
}

/** Suggestions show types and no values, so they hold no secret. */
export function keyOption(description: string, rootOf: Find<JsonNode>): Option<string> {
  return option.text(description, {
    max: 1000,
    async complete(typing, services) {
      const soFar = soFarOf(typing);
      const root = await rootOf({ ...soFar, server: likelyServer(soFar, services) }, services);
      return completeKey(root, typing.typed, 25).map((node) => {
        const path = singleLine(dotted(node.path));
        const end = path.length > 78 ? `…${truncate(singleLine(String(node.key)), 77)}` : path;
        return { name: `${end} (${typeOf(node)})`, value: handleOf(root, node, 100) };
      });
    },
  });
}

export function versionOption(description: string): Option<number> {
  return option.integer(description, { min: 1, max: 1_000_000_000 });
}

export const VALUE_OPTIONS = {
  value: option.text("The new value, of the type that the key holds now", { max: 6000 }),
  raw: option.boolean("Take the value as JSON of any type, and add the key if it is new").optional(),
} as const;
