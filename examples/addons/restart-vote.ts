// Lets players vote for a restart in game chat. In your own add-on, import the types from "garrison/addon".
import type { Addon, Garrison, PageHandle } from "../../src/addons/api.ts";

interface Config {
  readonly keyword: string;
  readonly countdown: string;
}

/** The names of those who have voted, by their ids. */
type Ballot = Map<string, string>;

function declareSettings(garrison: Garrison<Config>): PageHandle {
  return garrison.settingsPage({
    id: "restart-vote",
    title: { en: "Restart vote", de: "Neustart-Abstimmung" },
    group: "Add-ons",
    perServer: () => true,
    sections: [
      {
        id: "voting",
        entries: [
          { type: "toggle", id: "enabled", label: "Players may vote", default: true },
          {
            type: "int-slider",
            id: "share",
            label: "Percent of players needed",
            ...{ min: 10, max: 100, step: 5, default: 60 },
            visibleWhen: ({ enabled }) => enabled === true,
          },
        ],
      },
    ],
  });
}

function register(garrison: Garrison<Config>): void {
  const { keyword, countdown } = garrison.config;
  const settings = declareSettings(garrison);
  const ballots = new Map<string | undefined, Ballot>(garrison.servers.map((id) => [id, new Map()]));
  const ballotOf = (server: string | undefined): Ballot => ballots.get(server) ?? new Map();

  garrison.on("chat", async ({ server, player, channel, text }) => {
    if (channel !== "global" || text.trim().toLowerCase() !== keyword.toLowerCase()) return;
    const { enabled, share } = await settings.values({ server });
    const needed = Math.ceil(((await garrison.players(server)).length * Number(share)) / 100);
    const ballot = ballotOf(server);
    if (!enabled || ballot.has(player.id)) return;
    ballot.set(player.id, player.name);
    if (ballot.size < needed) return garrison.say(server, `${ballot.size} of ${needed} votes for a restart.`);
    ballot.clear();
    await garrison.startRestart(server, { in: countdown, reason: "Players voted for it" });
  });
  garrison.on("leave", ({ server, player }) => ballotOf(server).delete(player.id));
  garrison.on("operation.finished", ({ server }) => ballotOf(server).clear());

  garrison.command({
    name: "restart-votes",
    description: "Show how many players have voted for a restart",
    permission: "public",
    perServer: true,
    run: ({ server }) =>
      `Votes for a restart: ${ballotOf(server).size}. Type ${keyword} in game to add yours.`,
  });

  garrison.tab({
    id: "votes",
    icon: "🗳️",
    name: "Restart vote",
    perServer: true,
    render: ({ server = "" }) => ({
      text: `Votes so far: ${ballotOf(server).size}`,
      items: Array.from(ballotOf(server), ([id, label]) => ({ id, label })),
      buttons: [
        {
          label: "Clear votes",
          press() {
            ballotOf(server).clear();
            return "The votes are cleared.";
          },
        },
        {
          label: "Veto the restart",
          style: "danger",
          permission: "restart.cancel",
          press: () => garrison.cancelRestart(server).then(() => "The restart is cancelled."),
        },
        { label: "Vote settings", permission: "settings.edit", settings: "restart-vote" },
      ],
    }),
  });
}

const restartVote: Addon<Config> = {
  id: "restart-vote",
  config: ({ table, setting, text }) =>
    table(
      { comment: "Restarts that players vote for." },
      {
        keyword: setting(text, { comment: "What players type in chat to vote.", default: "!restart" }),
        countdown: setting(text, {
          comment: "How long they are warned once the vote is won.",
          default: "2m",
        }),
      },
    ),
  register,
};

export default restartVote;
