import { type Clock, SECOND } from "../../../core/clock.ts";
import { tolerate } from "../../../core/refusal.ts";
import { formatDuration } from "../../../formats/duration.ts";
import type { Operations } from "../../../orchestrator/operations.ts";
import type { Access } from "../../access/access.ts";
import type { ServerStatus, Status } from "../../servers/status.ts";
import type { Tab, TabButton } from "../tab.ts";

/** A button that opens a form draws the tab first, and cannot be deferred. */
const PATIENCE = SECOND;

function wordsFor({ state, info, operation }: ServerStatus): string {
  const players =
    info?.players === undefined ? undefined : `${info.players}/${info.maxPlayers ?? "?"} players`;
  const uptime = info?.uptimeSeconds && `up ${formatDuration(info.uptimeSeconds * 1000)}`;
  return [state, players, uptime, operation && `${operation.title} under way`].filter(Boolean).join(", ");
}

function buttonsFor({ server, state, operation, restartingByItself }: ServerStatus): TabButton[] {
  const options = { server: server.id };
  const counting = restartingByItself || (operation?.kind === "restart" && operation.cancellable);
  const cancel: TabButton = {
    label: "Cancel restart",
    permission: "restart.cancel",
    command: "restart cancel",
    options,
  };
  const start: TabButton = {
    label: "Start",
    style: "success",
    permission: "server.start",
    command: "server start",
    options,
  };
  const message = { name: "message", label: "What to say in game chat" };
  const running: TabButton[] = [
    { label: "Save", permission: "server.save", command: "server save", options },
    { label: "Say", permission: "server.say", command: "say", options, asks: [message] },
    counting ? cancel : { label: "Restart", permission: "restart.start", command: "restart now", options },
    { label: "Stop", style: "danger", permission: "server.stop", command: "server stop", options },
  ];
  return state === "offline" ? [start] : running;
}

interface ServersTabDeps {
  readonly access: Access;
  readonly status: Status;
  readonly operations: Operations;
  readonly clock: Clock;
}

export function serversTab({ access, status, operations, clock }: ServersTabDeps): Tab {
  return {
    id: "servers",
    icon: "🖥️",
    name: "Servers",
    order: 100,
    group: "primary",
    permission: "panel.servers",
    async render({ member, selected }) {
      const servers = access.serversFor(member, "panel.servers");
      const chosen = servers.length === 1 ? servers[0] : servers.find(({ id }) => id === selected);
      // What is held in memory would not yet show what a button has just done.
      await Promise.race([chosen?.game.info().catch(tolerate()), clock.sleep(PATIENCE)]);
      const running = await operations.running();
      const all = servers.map((server) => {
        const own = running.find((each) => each.server === server.id);
        const operation = own && { ...own, title: operations.titleOf(own.kind) };
        return { ...status.describe(server, server.game.lastInfo), operation };
      });
      const picked = all.find(({ server }) => server === chosen);
      return {
        items: all.map((each) => ({ id: each.server.id, label: each.server.name, detail: wordsFor(each) })),
        buttons: picked
          ? buttonsFor(picked).filter(({ permission = "public" }) =>
              access.can(member, permission, picked.server),
            )
          : [],
      };
    },
  };
}
