import { code, inline } from "../src/discord/markdown.ts";
import { type Command, command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { listSome, plural } from "../src/formats/text.ts";
import { playerOption } from "./options/player.ts";
import { nameOption } from "./options/plugin.ts";
import { listPage } from "./views/lists.ts";
import { previewOf } from "./views/preview.ts";
import { serverResults } from "./views/results.ts";

const permission = nameOption("Such as kits.use", ({ actor, server }, { perms }) =>
  perms.permissions(actor, { server }),
);
const groupName = nameOption("A group of the game, such as vip", ({ actor, server }, { perms }) =>
  perms.groups(actor, { server }),
);
const HOLDER = { player: playerOption().optional(), group: groupName.optional() };
const one = option.server().optional();
const server = option.server({ all: true }).optional();
const READS = { permission: "perms.view", effect: "reads", paged: true } as const;

function membership(name: "add" | "remove", description: string): Command {
  return command({
    ...{ name, description, permission: "perms.edit" },
    options: { player: playerOption(), group: groupName, server },
    async run({ actor, args }, { perms }) {
      const { holder, results } = await perms.setMembership(actor, name === "add", args);
      return serverResults(
        results,
        () => `${inline(holder)} is ${name === "add" ? "in" : "out of"} ${code(args.group)}.`,
      );
    },
  });
}

export const perms = group({
  name: "perms",
  description: "Manage the permissions and groups of Oxide and Carbon",
  subcommands: [
    command({
      ...READS,
      name: "list",
      description: "List the permissions that the loaded plugins offer",
      options: { server: one },
      async run({ actor, args, page }, services) {
        const items = await services.perms.permissions(actor, args);
        const title = plural(items.length, "permission");
        return listPage(
          { title, items, lineOf: code, empty: "No loaded plugin has any.", perPage: 30 },
          page,
        );
      },
    }),
    command({
      ...READS,
      name: "show",
      description: "Show what a player or a group has",
      options: { ...HOLDER, server: one },
      async run({ actor, args, page }, services) {
        const held = await services.perms.show(actor, args);
        const section = (heading: string, lines: readonly string[]): string[] =>
          lines.length > 0 ? [`**${plural(lines.length, heading)}**`, ...lines] : [];
        const items = [
          ...section("permission", held.permissions.map(code)),
          ...section(args.group === undefined ? "group" : "member", held.memberships.map(inline)),
        ];
        const title = inline(`Rights of ${held.holder} on ${held.server.name}`);
        return listPage({ title, items, lineOf: String, perPage: 30 }, page);
      },
    }),
    command({
      name: "grant",
      description: "Give a permission to a player or a group",
      permission: "perms.edit",
      options: { permission, ...HOLDER, server },
      async run({ actor, args }, services) {
        const { holder, results } = await services.perms.grant(actor, args);
        return serverResults(results, () => `Granted ${code(args.permission)} to ${inline(holder)}.`);
      },
    }),
    command({
      name: "revoke",
      description: "Take a permission from a player or a group",
      permission: "perms.edit",
      options: { permission, ...HOLDER, server },
      async run({ actor, args }, services) {
        const { holder, results } = await services.perms.revoke(actor, args);
        const done = `Revoked ${code(args.permission)} from ${inline(holder)}`;
        return serverResults(results, (stays) =>
          stays ? `${done}, who still has it through a group.` : `${done}.`,
        );
      },
    }),
    group({
      name: "group",
      description: "Manage the game's groups and their members",
      subcommands: [
        command({
          ...READS,
          name: "list",
          description: "List the groups",
          options: { server: one },
          async run({ actor, args, page }, services) {
            const items = await services.perms.groups(actor, args);
            return listPage({ title: plural(items.length, "group"), items, lineOf: code, perPage: 30 }, page);
          },
        }),
        membership("add", "Put a player in a group"),
        membership("remove", "Take a player out of a group"),
        command({
          name: "create",
          description: "Make a group",
          permission: "perms.edit",
          options: { group: option.text("Its name", { max: 64 }), server },
          async run({ actor, args }, services) {
            const { results } = await services.perms.createGroup(actor, args);
            return serverResults(results, () => `The group ${code(args.group)} now exists.`);
          },
        }),
        previewed({
          name: "delete",
          description: "Delete a group",
          permission: "perms.edit",
          options: { group: groupName, server: one },
          async preview({ actor, args }, services) {
            const { server: where, permissions, memberships } = await services.perms.show(actor, args);
            const message = previewOf(`Delete the group ${args.group} on ${where.name}?`, [
              `It has ${plural(memberships.length, "member")}.`,
              permissions.length > 0 ? `It grants ${inline(listSome(permissions))}.` : "It grants nothing.",
            ]);
            return { message, plan: { group: args.group, server: where.id } };
          },
          async confirm({ actor, plan }, services) {
            const { results } = await services.perms.deleteGroup(actor, plan);
            return serverResults(results, () => `Deleted the group ${code(plan.group)}.`);
          },
        }),
      ],
    }),
  ],
});
