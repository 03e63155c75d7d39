import { pageOf } from "../src/core/page.ts";
import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";

export const nextwipe = command({
  name: "nextwipe",
  description: ENGLISH.aboutNextwipe,
  permission: "public",
  effect: "reads",
  paged: true,
  options: { server: option.server({ all: true }).optional() },
  async run({ actor, args, page: wanted }, { wipeDates }) {
    const page = pageOf(await wipeDates.announce(actor, args.server), wanted, 8);
    return { content: page.items.join("\n"), page };
  },
});
