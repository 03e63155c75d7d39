import { inline } from "../src/discord/markdown.ts";
import { command, group } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { listSome } from "../src/formats/text.ts";
import { describeStack } from "../src/games/rust/items/stack.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { because } from "../src/messages/words.ts";
import { amountOption, itemOption, queryOption } from "./options/items.ts";
import { holdingsView, supplierNamed } from "./views/items.ts";

const ENDINGS = [
  ["delivered", "lockerDelivered"],
  ["unknown", "lockerUnknown"],
  ["returned", "lockerReturned"],
] as const;

const list = command({
  name: "list",
  description: ENGLISH.aboutLockerList,
  permission: "public",
  private: true,
  effect: "reads",
  paged: true,
  options: { item: itemOption.optional(), query: queryOption.optional(), server: option.server().optional() },
  async run({ actor, args, page }, { claims, callers }) {
    const [holdings, words] = await Promise.all([claims.list(actor, args), callers.wordsFor(actor)]);
    return holdingsView(
      words("lockerTitle", { server: inline(holdings.server.name) }),
      holdings,
      page,
      words,
    );
  },
});

const claim = command({
  name: "claim",
  description: ENGLISH.aboutLockerClaim,
  permission: "public",
  private: true,
  options: {
    item: itemOption.optional(),
    amount: amountOption.optional(),
    from: option
      .text(ENGLISH.aboutLockerClaimOptionFrom, {
        async complete({ actor, typed, options: { server } }, { claims, callers }) {
          const words = await callers.wordsFor(actor);
          const { holdings } = await claims.list(actor, { server: server?.toString() });
          const names = new Set(holdings.map(({ supplier }) => supplier.name));
          return matching(
            Array.from(names, (name) => ({ name: supplierNamed(name, words), value: name })),
            typed,
          );
        },
      })
      .optional(),
    query: queryOption.optional(),
    server: option.server().optional(),
  },
  async run({ actor, args }, { claims, callers }) {
    const words = await callers.wordsFor(actor);
    const sent = await claims.claim(actor, args);
    const lines = ENDINGS.flatMap(([state, key]) => {
      const ended = sent.filter((delivery) => delivery.state === state);
      const items = inline(
        listSome(
          ended.map(({ stack }) => describeStack(stack, words)),
          12,
          words,
        ),
      );
      return ended[0] ? words(key, { items, cause: inline(because(ended[0].note ?? "")(words)) }) : [];
    });
    return { content: lines.join("\n") };
  },
});

export const locker = group({
  name: "locker",
  description: ENGLISH.aboutLocker,
  subcommands: [list, claim],
});
