import { inline } from "../src/discord/markdown.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { previewOf } from "./views/preview.ts";
import { begunReply, playersOnline, serverResults } from "./views/results.ts";

const start = command({
  name: "start",
  description: "Start a server that is stopped",
  permission: "server.start",
  options: { server: option.server().optional() },
  async run({ actor, args }, { power }) {
    const begun = await power.start(actor, args.server);
    return begunReply(`**${inline(begun.server.name)}** is starting.`, begun);
  },
});

const stop = previewed({
  name: "stop",
  description: "Save a server and stop it",
  permission: "server.stop",
  options: {
    server: option.server().optional(),
    force: option.boolean("Stop it even if it cannot be saved").optional(),
  },
  async preview({ actor, args }, { power }) {
    const { plan, server, players } = await power.planStop(actor, args.server, args.force ?? false);
    const lines = [
      `Garrison will save the world, kick ${playersOnline(players)} with no countdown, and stop the game.`,
      server.host?.supervisor
        ? "It stays down until /server start."
        : "Garrison cannot start it again, and cannot keep it down.",
      plan.force && "**If the save fails, it stops anyway, and play since the last save is lost.**",
    ];
    return { plan, message: previewOf(`Stop ${server.name}?`, lines) };
  },
  async confirm({ actor, plan }, { power }) {
    const begun = await power.stop(actor, plan);
    return begunReply(`**${inline(begun.server.name)}** is stopping.`, begun);
  },
});

const save = command({
  name: "save",
  description: "Save a server's world now",
  permission: "server.save",
  options: { server: option.server({ all: true }).optional() },
  async run({ actor, args }, { gameConsole }) {
    return serverResults(await gameConsole.save(actor, args.server), inline);
  },
});

export const server = group({
  name: "server",
  description: "Start, stop and save servers",
  subcommands: [start, stop, save],
});
