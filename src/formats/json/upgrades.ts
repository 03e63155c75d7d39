import { type Difference, differences } from "./differences.ts";
import type { JsonDocument } from "./document.ts";
import { replacing } from "./edits.ts";
import { isSecret } from "./masking.ts";
import type { JsonNode } from "./node.ts";

/** How a plugin changed its config for a new version. */
export interface Upgrade {
  readonly added: readonly Difference[];
  readonly dropped: readonly Difference[];
  /** Keys of both versions that no longer have the owner's value, and could have it. */
  readonly reset: readonly Difference[];
}

/** Such as "Version", "ConfigVersion" or "Version (DO NOT CHANGE)". */
export function isVersionKey(key: string | number): boolean {
  return /^((config(uration)?|plugin|file)[ _]?)?version(number)?\b|^версия/i.test(String(key));
}

/** The version that a config states of itself, as text, a number or `{Major, Minor, Patch}`. */
export function configVersionOf(root: JsonNode): string | undefined {
  const stated = [...root.children()].find(({ key }) => isVersionKey(key));
  if (stated?.kind !== "object") return stated?.text;
  return ["Major", "Minor", "Patch"].map((part) => stated.child(part)?.text ?? "0").join(".");
}

export function upgradeOf(old: JsonNode, fresh: JsonNode): Upgrade {
  const all = [...differences(old, fresh)].filter(({ path }) => !path.some(isVersionKey));
  const fits = ({ before, after }: Difference): boolean => before?.kind === after?.kind;
  // A key whose type has changed is a new key under an old name.
  return {
    added: all.flatMap((each) => (each.after && !fits(each) ? { ...each, before: undefined } : [])),
    dropped: all.flatMap((each) => (each.before && !fits(each) ? { ...each, after: undefined } : [])),
    reset: all.filter(fits),
  };
}

function withEarlier(document: JsonDocument, changes: readonly Difference[]): Buffer {
  return document.with(
    changes.flatMap(({ before, after }) => (before && after ? replacing(after, before.compact) : [])),
  );
}

/** A config in its present shape and version, with the values of an earlier one wherever those still fit. */
export function withValuesOf(present: JsonDocument, earlier: JsonNode): Buffer {
  return withEarlier(present, upgradeOf(earlier, present.root).reset);
}

/** A config from elsewhere, with the secrets that this server has set for itself, such as its own webhook. */
export function withSecretsOf(incoming: JsonDocument, own: JsonNode): Buffer {
  const changes = [...differences(own, incoming.root)];
  return withEarlier(
    incoming,
    changes.filter(({ before }) => before && isSecret(before)),
  );
}
