import { pageOf } from "../src/core/page.ts";
import { Refusal } from "../src/core/refusal.ts";
import { code, literal } from "../src/discord/markdown.ts";
import { COLORS, type Embed } from "../src/discord/message.ts";
import { type Command, command, type Leaf, leavesOf, usageOf } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { suggest } from "../src/formats/text.ts";

function detailOf(path: string, leaf: Leaf): Embed {
  const options = Object.entries(leaf.options).map(
    ([name, { description, choices }]) =>
      `${code(name)} ${literal(description)}${choices ? `: ${choices.join(", ")}` : ""}`,
  );
  const needs = leaf.permission === "public" ? "Open to everyone" : `Needs ${leaf.permission}`;
  const description = [literal(leaf.description), code(usageOf(path, leaf)), ...options].join("\n");
  return { title: `/${path}`, description, footer: { text: needs }, color: COLORS.neutral };
}

/** Lists `commands`, and of those only the ones that the caller may run. */
export function help(commands: readonly Command[]): Command {
  const leaves = leavesOf(commands);
  return command({
    name: "help",
    description: "List the commands that you can use",
    permission: "public",
    private: true,
    effect: "reads",
    paged: true,
    options: {
      command: option
        .text("A command to explain", {
          complete: ({ actor, typed }, { access }) =>
            matching(
              leaves.flatMap(([path, leaf]) =>
                access.can(actor, leaf.permission) ? { name: path, value: path } : [],
              ),
              typed,
            ),
        })
        .optional(),
    },
    async run({ actor, args, page: wanted }, { access }) {
      const usable = leaves.filter(([, leaf]) => access.can(actor, leaf.permission));
      const asked = args.command?.toLowerCase().replace(/^\//, "");
      const shown = usable.filter(([path]) => asked === undefined || `${path} `.startsWith(`${asked} `));
      const [first] = shown;
      if (!first) {
        throw new Refusal(
          "not_found",
          `You have no command /${asked}. ${suggest(
            asked ?? "",
            usable.map(([path]) => path),
          )}`,
        );
      }
      if (first[0] === asked) return { embeds: [detailOf(...first)] };
      const page = pageOf(shown, wanted, 25);
      const description = page.items
        .map(([path, leaf]) => `${code(`/${path}`)} ${literal(leaf.description)}`)
        .join("\n");
      const footer = { text: "/help command:… explains one, with its options." };
      return { embeds: [{ title: "Commands", description, footer, color: COLORS.neutral }], page };
    },
  });
}
