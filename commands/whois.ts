import { code, inline } from "../src/discord/markdown.ts";
import { COLORS } from "../src/discord/message.ts";
import { command } from "../src/dispatch/command.ts";
import { listSome, truncate } from "../src/formats/text.ts";
import { playerWords } from "../src/services/cases/case-card.ts";
import { casesField, playWords } from "../src/services/players/history.ts";
import type { Profile } from "../src/services/players/profiles.ts";
import { playerOption } from "./options/player.ts";
import { chatLineWords } from "./views/chat.ts";

function fieldsOf(
  { history, earlierNames, sharing, addresses = [], chat }: Profile,
  serverName: (id: string) => string,
): { name: string; value: string }[] {
  const others = sharing
    .toSorted((a, b) => Number(b.banned) - Number(a.banned))
    .map(
      ({ id, name, banned }) =>
        `${inline(truncate(name, 32))} (${inline(id)}${banned ? ", **banned**" : ""})`,
    );
  return [
    {
      name: "Earlier names",
      value: listSome(
        earlierNames.map((name) => inline(truncate(name, 32))),
        12,
      ),
    },
    casesField(history),
    { name: "Shared an address with", value: listSome(others, 8) },
    { name: "Addresses", value: listSome(addresses.map(code), 10) },
    {
      name: "Latest chat",
      value: chat.map((line) => chatLineWords(line, serverName(line.server), 80)).join("\n"),
    },
  ].filter(({ value }) => value !== "");
}

export const whois = command({
  name: "whois",
  description: "Show a player's history, cases and related accounts",
  permission: "moderation.whois",
  effect: "reads",
  options: { player: playerOption("A name, a Steam id, a profile URL or a linked member's @mention") },
  async run({ actor, args }, { profiles, serverName }) {
    const profile = await profiles.of(actor, args.player);
    const { player, history, playingOn, banned, muted, discordId } = profile;
    const lines = [
      playerWords(player) + (banned ? " · **banned**" : "") + (muted ? " · **muted**" : ""),
      playingOn.length > 0 && `Playing now on ${inline(listSome(playingOn.map(({ name }) => name)))}.`,
      playWords(history),
      discordId === undefined ? "Not linked to a Discord member." : `Linked to <@${discordId}>.`,
    ];
    const description = lines.filter(Boolean).join("\n");
    return {
      embeds: [
        { description, fields: fieldsOf(profile, serverName), color: banned ? COLORS.bad : COLORS.neutral },
      ],
    };
  },
});
