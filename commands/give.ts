import { inline } from "../src/discord/markdown.ts";
import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { describeStack } from "../src/games/rust/items/stack.ts";
import { amountOption, itemOption } from "./options/items.ts";
import { playerOption } from "./options/player.ts";

export const give = command({
  name: "give",
  description: "Give a player an item, now or into their locker",
  permission: "items.give",
  options: {
    player: playerOption(),
    item: itemOption,
    amount: amountOption.optional(),
    skin: option.text("A Workshop skin's id", { max: 20 }).optional(),
    locker: option.boolean("Put it into the locker, even if they are playing").optional(),
    server: option.server().optional(),
  },
  async run({ actor, args }, { quartermaster }) {
    const { player, stack, delivery } = await quartermaster.give(actor, args);
    const [name, items] = [inline(player.name), inline(describeStack(stack))];
    if (delivery?.state === "delivered") return { content: `The game has given **${name}** ${items}.` };
    const cause = args.locker ? "" : `, because ${delivery?.note ?? "they cannot receive it now"}`;
    return { content: `${items} went into the locker of **${name}**${cause}.` };
  },
});
