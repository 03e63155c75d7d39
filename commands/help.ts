import { pageOf } from "../src/core/page.ts";
import { Refusal } from "../src/core/refusal.ts";
import { code, literal } from "../src/discord/markdown.ts";
import { COLORS, type Embed } from "../src/discord/message.ts";
import { type Command, command, type Leaf, leavesOf, type Reply, usageOf } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { suggest, truncate } from "../src/formats/text.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { choiceNamed, describe, named, type Words } from "../src/messages/words.ts";
import { listPage, listView } from "./views/lists.ts";

export interface Area {
  readonly heading: string;
  readonly commands: readonly Command[];
}

const PAGE_SIZE = 28;

/** A client that is set to another language than the reply's knows only the English name, so that is shown too. */
function spellingsOf(path: string, words: Words): string[] {
  return [...new Set([named(path, words), path])];
}

function commandLine(path: string, { description }: Command, words: Words): string {
  return `${spellingsOf(path, words)
    .map((each) => code(`/${each}`))
    .join(" ")} ${literal(describe(description, words))}`;
}

function detailOf(path: string, leaf: Leaf, words: Words): Embed {
  const options = Object.entries(leaf.options).map(
    ([name, { description, choices }]) =>
      `${code(named(name, words))} ${literal(describe(description, words))}${choices ? `: ${literal(choices.map((choice) => choiceNamed(choice, words)).join(", "))}` : ""}`,
  );
  const needs = leaf.permission === "public" ? words("helpOpen") : `Needs ${leaf.permission}`;
  const description = [
    literal(describe(leaf.description, words)),
    code(usageOf(path, leaf, words)),
    ...options,
  ].join("\n");
  return {
    title: `/${spellingsOf(path, words).join(" · /")}`,
    description,
    footer: { text: needs },
    color: COLORS.neutral,
  };
}

/** The top-level commands that hold something usable, under their areas' headings. */
function overviewOf(
  areas: readonly Area[],
  usable: (leaf: Leaf) => boolean,
  wanted: number,
  words: Words,
): Reply {
  const entries = areas.flatMap(({ heading, commands }) =>
    commands
      .filter((top) => leavesOf([top]).some(([, leaf]) => usable(leaf)))
      .map((top) => ({ heading, top })),
  );
  const page = pageOf(entries, wanted, PAGE_SIZE);
  const items = page.items.flatMap(({ heading, top }, index) => [
    ...(page.items[index - 1]?.heading === heading ? [] : [`**${describe(heading, words)}**`]),
    commandLine(top.name, top, words),
  ]);
  return listView(
    { ...page, items },
    { title: words("helpTitle"), lineOf: String, footer: words("helpFooter") },
  );
}

/** Lists the commands of `areas`, and of those only the ones that the caller may run. */
export function help(areas: readonly Area[]): Command {
  const leaves = leavesOf(areas.flatMap(({ commands }) => commands));
  const namesOf = (usable: (leaf: Leaf) => boolean): string[] => {
    const paths = leaves.flatMap(([path, leaf]) => (usable(leaf) ? path : []));
    return [...new Set([...paths.map((path) => path.replace(/ .*/, "")), ...paths])];
  };
  return command({
    name: "help",
    description: ENGLISH.aboutHelp,
    permission: "public",
    private: true,
    effect: "reads",
    paged: true,
    options: {
      command: option
        .text(ENGLISH.aboutHelpOptionCommand, {
          async complete({ actor, typed }, { access, callers }) {
            const words = await callers.wordsFor(actor);
            const paths = namesOf((leaf) => access.can(actor, leaf.permission));
            return matching(
              paths.map((value) => ({ name: spellingsOf(value, words).join(" · "), value })),
              typed,
            );
          },
        })
        .optional(),
    },
    async run({ actor, args, page }, { access, callers }) {
      const words = await callers.wordsFor(actor);
      const usable = (leaf: Leaf): boolean => access.can(actor, leaf.permission);
      const typed = args.command?.toLowerCase().replace(/^\//, "");
      if (!typed) return overviewOf(areas, usable, page, words);
      const paths = namesOf(usable);
      const asked = paths.includes(typed)
        ? typed
        : (paths.find((path) => named(path, words) === typed) ?? typed);
      const items = leaves.filter(([path, leaf]) => usable(leaf) && `${path} `.startsWith(`${asked} `));
      const [first] = items;
      if (!first) {
        throw new Refusal(
          "not_found",
          words("helpUnknown", { name: truncate(asked, 60), hint: suggest(asked, paths, words) }),
        );
      }
      if (first[0] === asked) return { embeds: [detailOf(...first, words)] };
      const lineOf = (entry: [string, Leaf]): string => commandLine(...entry, words);
      return listPage(
        { title: `/${asked}`, items, lineOf, footer: words("helpFooter"), perPage: PAGE_SIZE },
        page,
      );
    },
  });
}
