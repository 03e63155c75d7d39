import { differences } from "../../formats/json/differences.ts";
import { JsonDocument } from "../../formats/json/document.ts";
import { dotted } from "../../formats/json/keys.ts";
import { withSecretsOf } from "../../formats/json/upgrades.ts";
import { listSome, truncate } from "../../formats/text.ts";
import { fingerprintOf, readable } from "../plugin-files/json-changes.ts";
import type { ServerSetup, Setup, SetupPlugin } from "./setup.ts";

/** One way in which a server differs from a pack. `surplus` is what the server has and the pack lacks. */
export type Drift = { readonly subject: string; readonly text: string; readonly surplus?: true } & (
  | { readonly kind: "code"; readonly plugin: SetupPlugin }
  | { readonly kind: "config"; readonly content: Buffer; readonly fingerprint: string }
  | { readonly kind: "plugin" | "group" }
  | { readonly kind: "permissions"; readonly permissions: readonly string[] }
);

function codeDrift(plugin: SetupPlugin, has: SetupPlugin | undefined, running: boolean): string | undefined {
  if (!has) return `is missing; the pack has ${plugin.version}`;
  if (has.version !== plugin.version)
    return `is ${has.version || "unreadable"}; the pack has ${plugin.version}`;
  if (!has.source.equals(plugin.source)) return `has other code for ${plugin.version}`;
  return running ? undefined : "is not loaded";
}

/** Secrets that the server has set for itself are no drift, and stay. */
async function configDrift({ name, config }: SetupPlugin, own: Buffer | undefined): Promise<Drift[]> {
  if (!config) return [];
  const [incoming, present] = [await readable(config), await readable(own)];
  if (!incoming) return [];
  const content = present ? withSecretsOf(incoming, present.root) : config;
  const changes = present && [...differences(present.root, JsonDocument.parse(content, name).root)];
  if (changes?.length === 0) return [];
  const keys = changes?.map(({ path }) => truncate(dotted(path), 40));
  const text = keys
    ? `has a config that differs in ${listSome(keys, 4)}`
    : `has ${own ? "a broken" : "no"} config`;
  return [{ kind: "config", subject: name, text, content, fingerprint: await fingerprintOf(own) }];
}

function groupDrift(group: string, wanted: readonly string[], has: readonly string[] | undefined): Drift[] {
  const subject = group;
  const missing = wanted.filter((permission) => !has?.includes(permission));
  const extra = (has ?? []).filter((permission) => !wanted.includes(permission));
  const drifts: (Drift | false)[] = [
    !has && { kind: "group", subject, text: "is a group that is missing" },
    missing.length > 0 && {
      kind: "permissions",
      subject,
      permissions: missing,
      text: `lacks ${listSome(missing, 4)}`,
    },
    extra.length > 0 && {
      ...{ kind: "permissions", subject, permissions: extra, surplus: true },
      text: `also has ${listSome(extra, 4)}`,
    },
  ];
  return drifts.filter((drift) => drift !== false);
}

/** In the order in which it is mended: permissions exist only once their plugins run. */
export async function driftOf(pack: Setup, server: ServerSetup): Promise<Drift[]> {
  const [code, configs]: [Drift[], Drift[]] = [[], []];
  for (const plugin of pack.plugins) {
    const named = ({ name }: SetupPlugin): boolean => name === plugin.name;
    const has = [...server.plugins, ...server.idle].find(named);
    const text = codeDrift(plugin, has, server.plugins.some(named));
    if (text) code.push({ kind: "code", subject: plugin.name, text, plugin });
    configs.push(...(await configDrift(plugin, has?.config ?? server.strayConfigs.get(plugin.name))));
  }
  const surplus = server.plugins
    .filter(({ name }) => !pack.plugins.some((plugin) => plugin.name === name))
    .map(({ name }): Drift => ({ kind: "plugin", subject: name, text: "is not in the pack", surplus: true }));
  const held = new Map(Object.entries(server.groups));
  const groups = Object.entries(pack.groups).flatMap(([group, wanted]) =>
    groupDrift(group, wanted, held.get(group)),
  );
  return [...code, ...configs, ...groups, ...surplus];
}
