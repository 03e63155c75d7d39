import { inline, stamp } from "../src/discord/markdown.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { plural, truncate } from "../src/formats/text.ts";
import { describeStack, listStacks, type Stack } from "../src/games/rust/items/stack.ts";
import type { Delivery } from "../src/services/items/deliveries.ts";
import { amountOption, itemOption, queryOption } from "./options/items.ts";
import { playerOption } from "./options/player.ts";
import { holdingsView } from "./views/items.ts";
import { listView } from "./views/lists.ts";
import { previewOf } from "./views/preview.ts";

const server = option.server().optional();
const selection = { player: playerOption(), item: itemOption.optional(), query: queryOption.optional() };

const STATES: Readonly<Record<Delivery["state"], string>> = {
  queued: "⏳ waiting",
  sending: "⏳ on its way",
  delivered: "✅ delivered",
  returned: "↩️ in the locker",
  unknown: "❔ unknown",
};

function shown(stacks: readonly Stack[]): string {
  return inline(truncate(listStacks(stacks), 1200));
}

const show = command({
  name: "show",
  description: "Show what a player can claim",
  permission: "items.view",
  effect: "reads",
  paged: true,
  options: { ...selection, server },
  async run({ actor, args, page }, { quartermaster, callers }) {
    const found = await quartermaster.inspect(actor, args);
    const title = inline(`Items of ${found.player.name} on ${found.server.name}`);
    return holdingsView(title, found, page, await callers.wordsFor(actor));
  },
});

const take = previewed({
  name: "take",
  description: "Take items out of a player's locker",
  permission: "items.take",
  options: { ...selection, amount: amountOption.optional(), server },
  async preview({ actor, args }, { quartermaster }) {
    const plan = await quartermaster.planRemoval(actor, args);
    return {
      message: previewOf(`Take items from the locker of ${plan.player.name}?`, [shown(plan.stacks)]),
      plan,
    };
  },
  confirm: async ({ actor, plan }, { quartermaster }) => ({
    content: `Took ${shown(await quartermaster.remove(actor, plan))}.`,
  }),
});

const deliveries = command({
  name: "deliveries",
  description: "List deliveries, with those that wait for staff first",
  permission: "items.view",
  effect: "reads",
  paged: true,
  options: { player: playerOption().optional() },
  async run({ actor, args, page: wanted }, { quartermaster, serverName }) {
    const page = await quartermaster.history(actor, args.player, wanted);
    const lineOf = ({ id, at, stack, playerId, server: where, state, note }: Delivery): string => {
      const cause = state === "delivered" || !note ? "" : `: ${truncate(note, 60)}`;
      return `**${id}** ${stamp(at, "R")} ${inline(`${describeStack(stack)} to ${playerId} on ${serverName(where)} · ${STATES[state]}${cause}`)}`;
    };
    return listView(page, { title: plural(page.total, "delivery", "deliveries"), lineOf });
  },
});

const settle = command({
  name: "settle",
  description: "Decide a delivery that the game did not confirm",
  permission: "items.settle",
  options: {
    id: option.integer("The delivery's number", { min: 1, max: Number.MAX_SAFE_INTEGER }),
    arrived: option.boolean("Whether the player got it. If not, it goes into their locker"),
  },
  async run({ actor, args }, { quartermaster }) {
    const { id, stack } = await quartermaster.settle(actor, args.id, args.arrived);
    return {
      content: `Delivery ${id}, ${shown([stack])}, ${args.arrived ? "counts as delivered" : "is in the locker"}.`,
    };
  },
});

const importList = command({
  name: "import",
  description: "Replace the list of item names",
  permission: "items.import",
  options: { file: option.attachment("A JSON list of items, each with a shortname", { maxMb: 8 }) },
  run: async ({ actor, args }, { itemNames }) => ({
    content: `The item list now has ${plural(await itemNames.import(actor, args.file), "item")}.`,
  }),
});

export const items = group({
  name: "items",
  description: "Manage lockers, deliveries and the item list",
  subcommands: [show, take, deliveries, settle, importList],
});
