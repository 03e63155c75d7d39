import { inline } from "../src/discord/markdown.ts";
import type { Message } from "../src/discord/message.ts";
import { command, group } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import type { GameServer } from "../src/fleet/game-server.ts";
import { listSome, plural } from "../src/formats/text.ts";
import { playerWords } from "../src/services/cases/case-card.ts";
import type { WhitelistChange, WhitelistEntry } from "../src/services/links/whitelist.ts";
import { serversOption } from "./options/case.ts";
import { playerOption } from "./options/player.ts";
import { listView } from "./views/lists.ts";

const permission = "moderation.whitelist";
const options = {
  player: playerOption().optional(),
  role: option.role("In place of a player: every linked member with this role").optional(),
  server: serversOption,
};

function entryWords({ kind, subject, name = subject }: WhitelistEntry): string {
  return kind === "role" ? `The role <@&${subject}>` : playerWords({ id: subject, name });
}

function namesOf(servers: readonly GameServer[]): string {
  return inline(listSome(servers.map(({ name }) => name)));
}

function offWords(servers: readonly GameServer[]): string {
  const off = servers.filter(({ config }) => !config.whitelist.enabled);
  return off.length === 0
    ? ""
    : `\nAnyone may play on ${namesOf(off)} until whitelist.enabled is set in garrison.toml.`;
}

/** A role admits only linked members, and the code that links them is typed in game. */
function graceWords({ entry, servers }: WhitelistChange): string {
  const shut = servers.filter(({ config: { whitelist } }) => whitelist.enabled && whitelist.linkGrace === 0);
  return entry.kind === "player" || shut.length === 0
    ? ""
    : `\nMembers who are not linked yet cannot type their code on ${namesOf(shut)} until whitelist.linkGrace is set.`;
}

function changeView(change: WhitelistChange, state: "on" | "off"): Message {
  const { entry, servers } = change;
  const advice = offWords(servers) + (state === "on" ? graceWords(change) : "");
  return {
    content: `${entryWords(entry)} is ${state} the whitelist of ${namesOf(servers)}.${advice}`,
  };
}

const add = command({
  name: "add",
  description: "Let a player, or the linked members of a role, play",
  ...{ permission, options },
  run: async ({ actor, args }, { whitelist }) => changeView(await whitelist.add(actor, args), "on"),
});

const remove = command({
  name: "remove",
  description: "Take a player or a role off the whitelist, and kick whoever is no longer on it",
  ...{ permission, options },
  run: async ({ actor, args }, { whitelist }) => changeView(await whitelist.remove(actor, args), "off"),
});

const list = command({
  name: "list",
  description: "List who is on a server's whitelist",
  permission,
  effect: "reads",
  paged: true,
  options: { server: option.server().optional() },
  async run({ actor, args, page: wanted }, { whitelist }) {
    const { server, page } = await whitelist.list(actor, args.server, wanted);
    const title = `${plural(page.total, "whitelist entry", "whitelist entries")} on ${inline(server.name)}`;
    return listView(page, { title, lineOf: entryWords, note: offWords([server]).trim() });
  },
});

export const whitelist = group({
  name: "whitelist",
  description: "Say who may play",
  subcommands: [add, remove, list],
});
