import { covers } from "../../core/permissions.ts";
import type { ModToml } from "../../formats/mod-toml/document.ts";

const BYPASS = "clientmods.policy.bypass";

/** Each inherits the one before it. The mod puts back their priorities and grants whenever it loads. */
const BUILT_IN = ["default", "support", "moderator", "administrator", "operator"];

interface Rule {
  readonly node: string;
  readonly deny: boolean;
  /** A player's own rule outranks any group's. */
  readonly priority: number;
}

function rulesIn(file: ModToml, table: string, priority: number): Rule[] {
  return (["allow", "deny"] as const).flatMap((key) =>
    file.texts(table, key).map((node) => ({ node, deny: key === "deny", priority })),
  );
}

function groupRules(file: ModToml, held: readonly string[]): Rule[] {
  const groups = new Set(held.map((name) => name.toLowerCase()));
  const rules: Rule[] = [];
  // A set that grows while it is walked reaches every inherited group once, in a cycle too.
  for (const name of groups) {
    const [table, rank] = [`group.${name}`, BUILT_IN.indexOf(name)];
    for (const parent of [...BUILT_IN.slice(0, Math.max(rank, 0)), ...file.texts(table, "inherits")])
      groups.add(parent.toLowerCase());
    const priority = rank >= 0 ? rank * 10 : Number(file.text(table, "priority")) || 0;
    rules.push(...rulesIn(file, table, priority));
    if (name === "operator") rules.push({ node: BYPASS, deny: false, priority });
  }
  return rules;
}

/** Whether permissions.toml lets a player skip mod verification. */
export function bypassesVerification(file: ModToml, steamId: string, now: Date): boolean {
  const own = Number.MAX_SAFE_INTEGER;
  const temporary = (kind: string, key: string): string[] =>
    file
      .tablesUnder(kind)
      .filter((table) => file.text(table, "userId") === steamId)
      .filter((table) => new Date(file.text(table, "expiresAtUtc")) > now)
      .map((table) => file.text(table, key));
  const groups = ["default", ...file.texts(`user.${steamId}`, "groups"), ...temporary("tempgroup", "group")];
  const precision = ({ node }: Rule): number => (node.endsWith("*") ? node.length : own);
  const [winner] = [
    ...groupRules(file, groups),
    ...rulesIn(file, `user.${steamId}`, own),
    ...temporary("tempallow", "node").map((node) => ({ node, deny: false, priority: own })),
    ...temporary("tempdeny", "node").map((node) => ({ node, deny: true, priority: own })),
  ]
    .filter(({ node }) => /^([^*]+|([^*]+\.)?\*)$/.test(node) && covers(node.toLowerCase(), BYPASS))
    .sort(
      (a, b) => precision(b) - precision(a) || b.priority - a.priority || Number(b.deny) - Number(a.deny),
    );
  return winner?.deny === false;
}
