import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import type { PracticeGame, PracticeModule } from "../game.ts";
import { frameworkCommand, pluginsOf } from "./loader.ts";
import { writeIn } from "./source.ts";

interface Rights {
  /** Permissions by group. */
  readonly groups: Record<string, string[]>;
  readonly users: Record<string, { name: string; permissions: string[]; groups: string[] }>;
}

const FILE = "practice-permissions.json";

function toggle(list: string[], item: string, present: boolean): boolean {
  if (list.includes(item) === present) return false;
  if (present) list.push(item);
  else list.splice(list.indexOf(item), 1);
  return true;
}

function readRights({ directory }: PracticeGame): Rights {
  const path = join(directory, FILE);
  if (existsSync(path)) return JSON.parse(readFileSync(path, "utf8"));
  return { groups: { default: [], admin: [] }, users: {} };
}

/** Groups and permissions, in the words of each framework. Carbon knows only the players that it has seen. */
export const permissions: PracticeModule = (game) => {
  const rights = readRights(game);
  const { groups, users } = rights;
  const registered = (): string[] =>
    [...pluginsOf(game).running.values()].flatMap((plugin) => plugin.permissions ?? []);
  const userOf = (id: string, create: boolean, name = "Unnamed"): Rights["users"][string] | undefined => {
    if (create && /^\d{17}$/.test(id)) users[id] ??= { name, permissions: [], groups: ["default"] };
    return users[id];
  };
  const command = (name: string, handler: (args: string[], oxide: boolean) => string): void =>
    frameworkCommand(game, name, (args, oxide) => {
      const answer = handler(args, oxide);
      if (name !== "show") writeIn(game.directory, FILE, JSON.stringify(rights));
      return answer;
    });
  game.on("join", ({ id, name }) => userOf(id, true, name));

  for (const verb of ["grant", "revoke"]) {
    const granting = verb === "grant";
    command(verb, ([kind = "", who = "", permission = ""], oxide) => {
      if (!registered().includes(permission))
        return oxide
          ? `Permission '${permission}' doesn't exist`
          : `Couldn't ${verb} permission - permission does not exist.`;
      const list = kind === "group" ? groups[who] : userOf(who, oxide)?.permissions;
      const subject = kind === "group" ? `Group '${who}'` : `Player '${who}'`;
      if (!list && oxide) return `${subject} ${kind === "group" ? "doesn't exist" : "not found"}`;
      if (!list) return `Couldn't ${verb} ${kind} permission - ${kind} not found.`;
      const changed = toggle(list, permission, granting);
      const [done, already] = granting ? ["granted", "already has"] : ["revoked", "does not have"];
      if (oxide) return `${subject} ${changed ? done : already} permission '${permission}'`;
      if (changed) return `${granting ? "Granted" : "Revoked"} ${kind} '${who}' permission '${permission}'`;
      return `${granting ? "Already has" : "User does not have"} that permission assigned.`;
    });
  }

  command("usergroup", ([verb, id = "", group = ""], oxide) => {
    if (!groups[group]) return `Group '${group}' ${oxide ? "doesn't exist" : "could not be found."}`;
    const user = userOf(id, oxide);
    if (!user) return oxide ? `Player '${id}' not found` : "Couldn't find that player.";
    const adding = verb === "add";
    const changed = toggle(user.groups, group, adding);
    if (oxide)
      return `Player '${id}' ${adding ? `added to group: ${group}` : `removed from group '${group}'`}`;
    const who = `${user.name}[${id}]`;
    if (!changed) return `${who} ${adding ? "is already" : "isn't"} in '${group}' group.`;
    return adding ? `Added ${who} to '${group}' group.` : `Removed ${who} from '${group}' group.`;
  });

  command("group", ([verb, group = ""], oxide) => {
    if (verb === "add") {
      if (groups[group]) return `Group '${group}' already exists`;
      groups[group] = [];
      return oxide ? `Group '${group}' created` : `Created '${group}' group.`;
    }
    if (!groups[group]) return oxide ? `Group '${group}' doesn't exist` : `Couldn't remove '${group}' group.`;
    delete groups[group];
    for (const user of Object.values(users)) toggle(user.groups, group, false);
    return oxide ? `Group '${group}' deleted` : `Removed '${group}' group.`;
  });

  function showGroup(group: string, oxide: boolean): string {
    const own = groups[group];
    if (!own) return oxide ? `Group '${group}' doesn't exist` : "Couldn't find that group.";
    const members = Object.entries(users).flatMap(([id, user]) =>
      user.groups.includes(group) ? `${id} (${user.name})` : [],
    );
    return oxide
      ? `Group '${group}' players:\n${members.join(", ") || "No players currently in group"}\n\nGroup '${group}' permissions:\n${own.join(", ") || "No permissions currently granted"}`
      : `Group ${group} has ${members.length} users:\n  ${members.join(", ")}\nand has ${own.length} permissions:\n  ${own.join(", ")}`;
  }

  function showUser(id: string, oxide: boolean): string {
    const user = userOf(id, oxide);
    if (!user) return oxide ? `Player '${id}' not found` : "Couldn't find that user.";
    const all = [...new Set([...user.permissions, ...user.groups.flatMap((group) => groups[group] ?? [])])];
    const memberships = user.groups.join(", ");
    return oxide
      ? `Player '${id}' permissions:\n${all.join(", ") || "No permissions currently granted"}\n\nPlayer '${id}' groups:\n${memberships || "Player is not assigned to any groups"}`
      : `User ${user.name}[${id}] found in ${user.groups.length} groups:\n  ${memberships.replace(/, (?=\S+$)/, " and ")}\nand has ${all.length} permissions:\n  ${all.join(", ")}`;
  }

  command("show", ([kind, who = ""], oxide) => {
    const indent = oxide ? "" : " ";
    if (kind === "groups") return `Groups:\n${indent}${Object.keys(groups).join(", ")}`;
    if (kind === "perms") return `Permissions:\n${indent}${registered().join(", ")}`;
    return kind === "group" ? showGroup(who, oxide) : showUser(who, oxide);
  });
};
