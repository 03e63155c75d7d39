import { listSome } from "../../formats/text.ts";
import type { WorkcartsConfig } from "../../games/rust/trains/plugin.ts";
import { type Trigger, unservedRoutes } from "../../games/rust/trains/trigger.ts";

/** Why some of the `shown` triggers will not do what staff expect. Any of `all` can serve their routes. */
export function warningsOn(
  shown: readonly Trigger[],
  all: readonly Trigger[],
  config: WorkcartsConfig,
): string[] {
  const routes = new Set(shown.map(({ Route }) => Route?.toLowerCase()));
  const unserved = unservedRoutes(all.filter((each) => !config.ignores(each))).filter((route) =>
    routes.has(route.toLowerCase()),
  );
  const off = [
    ...new Set(shown.filter((each) => config.ignores(each)).map(({ TunnelType = "map" }) => TunnelType)),
  ];
  return [
    unserved.length > 0 &&
      `No trigger gives a conductor the route ${listSome(unserved.map((route) => `@${route}`))}, so only a train that is put on it by hand obeys it.`,
    off.length > 0 && `The plugin's config has turned off these triggers: ${listSome(off)}.`,
  ].flatMap((warning) => warning || []);
}
