import type { Field } from "../../../discord/components.ts";
import type { Fleet } from "../../../fleet/fleet.ts";
import { formatDuration } from "../../../formats/duration.ts";
import { plural } from "../../../formats/text.ts";
import type { Tab, TabButton } from "../tab.ts";

const REASON: Field = { name: "reason", label: "Reason, or a preset's name" };
const DURATION: Field = {
  name: "duration",
  label: "Duration",
  placeholder: "Empty for the preset's, or permanent",
  optional: true,
};

/** Bans and mutes hold on all of the caller's servers, as they do when typed. */
function buttonsFor(player: string, server: string): TabButton[] {
  const [here, everywhere] = [{ player, server }, { player }];
  return [
    { label: "Whois", permission: "moderation.whois", command: "whois", options: everywhere },
    { label: "Warn", permission: "moderation.warn", command: "warn", options: here, asks: [REASON] },
    { label: "Kick", permission: "moderation.kick", command: "kick", options: here, asks: [REASON] },
    {
      label: "Mute",
      permission: "moderation.mute",
      command: "mute",
      options: everywhere,
      asks: [REASON, DURATION],
    },
    {
      label: "Ban",
      style: "danger",
      permission: "moderation.ban",
      command: "ban",
      options: everywhere,
      asks: [REASON, DURATION],
    },
  ];
}

export function playersTab({ fleet }: { readonly fleet: Fleet }): Tab {
  return {
    id: "players",
    icon: "👥",
    name: "Players",
    order: 300,
    group: "primary",
    permission: "moderation.whois",
    perServer: true,
    async render({ server = "", selected }) {
      const players = (await fleet.get(server).game.players()).sort((a, b) =>
        a.name.localeCompare(b.name, "en"),
      );
      return {
        text: `${plural(players.length, "player")} online.`,
        items: players.map(({ id, name, connectedSeconds }) => ({
          id,
          label: name,
          detail:
            connectedSeconds === undefined ? id : `${id}, on for ${formatDuration(connectedSeconds * 1000)}`,
        })),
        // Somebody who leaves while the reason is being typed can still be banned.
        buttons: selected === undefined ? [] : buttonsFor(selected, server),
      };
    },
  };
}
