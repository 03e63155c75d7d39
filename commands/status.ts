import { command } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { fleetEmbed, serverEmbed } from "./views/status.ts";

export const status = command({
  name: "status",
  description: "Show how the servers are doing",
  permission: "public",
  effect: "reads",
  paged: true,
  options: { server: option.server({ all: true }).optional() },
  async run({ actor, args, page }, services) {
    const fleet = await services.status.of(actor, args.server, page);
    const [only] = fleet.page.total === 1 ? fleet.page.items : [];
    return { embeds: [only ? serverEmbed(only) : fleetEmbed(fleet)], page: fleet.page };
  },
});
