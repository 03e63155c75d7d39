import type { StaffGroup } from "../../config/staff.ts";
import type { Actor } from "../../core/actor.ts";
import { covers, PERMISSIONS, type Permission } from "../../core/permissions.ts";

export function groupsOf(actor: Actor, staff: ReadonlyMap<string, StaffGroup>): StaffGroup[] {
  return [...staff]
    .filter(([name, { roles }]) => name === actor.group || roles.some((role) => actor.roles?.includes(role)))
    .map(([, group]) => group);
}

/** With no server, only the groups that are not limited to any. */
export function countingOn(groups: readonly StaffGroup[], server: string | undefined): StaffGroup[] {
  return groups.filter(({ servers }) => !servers || (server !== undefined && servers.includes(server)));
}

/** A deny beats an allow, and nothing is allowed by default. */
export function grants(groups: readonly StaffGroup[], permission: Permission): boolean {
  const named = (list: "allow" | "deny"): boolean =>
    groups.some((group) => group[list].some((pattern) => covers(pattern, permission)));
  return named("allow") && !named("deny");
}

/** One place for each way in which the groups can combine: every server that one names, and anywhere else. */
export function placesOf(groups: readonly StaffGroup[]): (string | undefined)[] {
  return [undefined, ...new Set(groups.flatMap(({ servers = [] }) => servers))];
}

/** Whether one person's groups put them above another's: by rank, and between equal ranks by how much they may do. */
export function outranks(one: readonly StaffGroup[], other: readonly StaffGroup[]): boolean {
  const rankOf = (groups: readonly StaffGroup[]): number => Math.max(-1, ...groups.map(({ rank }) => rank));
  const powerOf = (groups: readonly StaffGroup[]): number =>
    (Object.keys(PERMISSIONS) as Permission[]).filter((permission) => grants(groups, permission)).length;
  return (rankOf(one) - rankOf(other) || powerOf(one) - powerOf(other)) > 0;
}

/** The longest ban or mute that the groups allow, in milliseconds. The most generous of them counts. */
export function longestTerm(groups: readonly StaffGroup[], permission: Permission): number {
  const granting = groups.filter((group) => grants([group], permission));
  return Math.max(0, ...granting.map(({ maxDuration }) => maxDuration ?? Number.POSITIVE_INFINITY));
}
