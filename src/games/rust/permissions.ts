import { Refusal } from "../../core/refusal.ts";
import { singleLine, truncate } from "../../formats/text.ts";
import { checkedId, type Game } from "../game.ts";
import { COMMAND_PREFIX } from "./framework.ts";
import { withoutLogPrefix } from "./plugin-lists.ts";
import { requireFramework } from "./plugins.ts";
import { STEAM_ID } from "./text.ts";

/** Who holds a permission: a player by Steam id, or a group by name. */
export type Holder = { readonly user: string } | { readonly group: string };

export interface Holdings {
  /** Of a player, all that they have. Of a group, its own, without its parent's. */
  readonly permissions: readonly string[];
  /** A player's groups, or the Steam ids in a group. */
  readonly memberships: readonly string[];
}

/** Names go into commands unquoted. A permission may end in a wildcard, which both frameworks expand. */
function checkedName(name: string, what: "permission" | "group"): string {
  const form = what === "group" ? /^[\p{L}\p{N}_.+-]{1,64}$/u : /^(?=.)[\p{L}\p{N}_.+-]{0,100}\*?$/u;
  if (form.test(name)) return name.toLowerCase();
  throw new Refusal("invalid_input", `"${truncate(singleLine(name), 40)}" is not the name of a ${what}.`);
}

function holderWords(holder: Holder): string {
  return "user" in holder
    ? `user ${checkedId(holder.user, STEAM_ID)}`
    : `group ${checkedName(holder.group, "group")}`;
}

/** Runs a command of whichever framework is there, and refuses in its words unless they match `success`. */
async function ask(game: Game, command: string, success: RegExp): Promise<string> {
  const prefix = COMMAND_PREFIX[await requireFramework(game)];
  const text = withoutLogPrefix((await game.run(`${prefix}.${command}`)).text);
  if (success.test(text)) return text;
  throw new Refusal("game_refused", `The game answered: ${truncate(singleLine(text), 300) || "nothing"}`);
}

/** It is no fault if the holder has it already. The same goes for each change below. */
export async function grantPermission(game: Game, holder: Holder, permission: string): Promise<void> {
  const command = `grant ${holderWords(holder)} ${checkedName(permission, "permission")}`;
  await ask(game, command, /' (granted|already has) permission '|^Granted |^Already has|all already granted/);
}

export async function revokePermission(game: Game, holder: Holder, permission: string): Promise<void> {
  const command = `revoke ${holderWords(holder)} ${checkedName(permission, "permission")}`;
  await ask(game, command, /' revoked permission '|^Revoked |does not have (that )?permission|none of them/);
}

/** Carbon refuses a player whom it has never seen. */
export async function addToGroup(game: Game, playerId: string, group: string): Promise<void> {
  const command = `usergroup add ${checkedId(playerId, STEAM_ID)} ${checkedName(group, "group")}`;
  await ask(game, command, /' added to group: |^Added | is already in '/);
}

export async function removeFromGroup(game: Game, playerId: string, group: string): Promise<void> {
  const command = `usergroup remove ${checkedId(playerId, STEAM_ID)} ${checkedName(group, "group")}`;
  await ask(game, command, /' removed from group '|^Removed | isn't in '/);
}

export async function createGroup(game: Game, group: string): Promise<void> {
  await ask(game, `group add ${checkedName(group, "group")}`, /' created$|^Created |' already exists/);
}

export async function deleteGroup(game: Game, group: string): Promise<void> {
  await ask(game, `group remove ${checkedName(group, "group")}`, /' deleted$|^Removed /);
}

/** The names on the line below a heading. Where there are none, Oxide writes a sentence instead. */
function namesUnder(text: string, heading: RegExp): string[] {
  const lines = text.split("\n");
  const line = lines[lines.findIndex((each) => heading.test(each)) + 1]?.trim() ?? "";
  if (/^(No (permissions|players) currently|Player is not assigned)/.test(line)) return [];
  return line.split(/, | and /).filter((name) => name !== "");
}

export async function listGroups(game: Game): Promise<string[]> {
  return namesUnder(await ask(game, "show groups", /^Groups:|^Couldn't find any/), /^Groups:/);
}

/** The permissions that the loaded plugins have registered. */
export async function listPermissions(game: Game): Promise<string[]> {
  return namesUnder(await ask(game, "show perms", /^Permissions:|^Couldn't find any/), /^Permissions:/);
}

export async function holdingsOf(game: Game, holder: Holder): Promise<Holdings> {
  const text = await ask(game, `show ${holderWords(holder)}`, / permissions:$/m);
  const permissions = namesUnder(text, / permissions:$/);
  if ("user" in holder) return { permissions, memberships: namesUnder(text, / groups:$/) };
  // Each member is "<id> (<name>)", and a name may hold commas.
  const members = text.split("\n")[1]?.match(/(?<=^\s*|\), )\d{17}(?= \()/g) ?? [];
  return { permissions, memberships: members };
}
