import { ActivityType, type Client, Events } from "discord.js";
import { SECOND } from "../core/clock.ts";
import { Loop } from "../core/loop.ts";
import { truncate } from "../formats/text.ts";
import type { Foundation } from "../foundation.ts";
import type { Services } from "../services/index.ts";
import type { GatewayExtension } from "./extension.ts";

/** Discord takes five changes in twenty seconds. */
const EVERY = 15 * SECOND;
const DOTS = { all: "online", some: "idle", none: "dnd" } as const;

/** Shows how many are playing under the bot's name. */
export function presence(foundation: Foundation, { status }: Services): GatewayExtension[] {
  const { config, fleet, duties } = foundation;
  if (!config.community.presence || fleet.all.length === 0) return [];
  let client: Client | undefined;
  let shown: string | undefined;
  const loop = new Loop("Showing the player count", foundation, async () => {
    const { text, up } = status.summary(fleet.all);
    if (client?.isReady() && client.token && shown !== up + text) {
      const activity = { type: ActivityType.Custom, name: "Players", state: truncate(text, 128) };
      client.user.setPresence({ status: DOTS[up], activities: [activity] });
      shown = up + text;
    }
    return EVERY;
  });
  duties.add(loop);
  // A new session begins without a presence.
  const showAgain = (): void => {
    shown = undefined;
    loop.wake();
  };
  return [
    {
      attach(fresh) {
        client = fresh.on(Events.ClientReady, showAgain).on(Events.ShardReady, showAgain);
      },
    },
  ];
}
