import { code, inline, stamp } from "../../discord/markdown.ts";
import { COLORS, type Embed } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { truncate } from "../../formats/text.ts";
import type { MessageKey } from "../../messages/catalogue.ts";
import type { Words } from "../../messages/words.ts";
import type { ServerStatus } from "./status.ts";

export const STATES = {
  online: { mark: "🟢", key: "stateOnline", color: COLORS.good },
  starting: { mark: "🟡", key: "stateStarting", color: COLORS.warning },
  offline: { mark: "🔴", key: "stateOffline", color: COLORS.bad },
  unreachable: { mark: "⚪", key: "stateUnreachable", color: COLORS.muted },
} as const;

const OPERATIONS: Readonly<Record<string, MessageKey>> = {
  restart: "statusOperationRestart",
  update: "statusOperationUpdate",
  wipe: "statusOperationWipe",
  backup: "statusOperationBackup",
  start: "statusOperationStart",
  stop: "statusOperationStop",
};

export function playerCount(count: number, words: Words): string {
  return words(count === 1 ? "statusOnePlayer" : "statusManyPlayers", {
    count: count.toLocaleString("en-US"),
  });
}

export function population({ info = {}, words }: ServerStatus): string | undefined {
  const { players, maxPlayers, queued, joining } = info;
  if (players === undefined) return undefined;
  const waiting = [
    queued && words("statusQueued", { count: queued }),
    joining && words("statusJoining", { count: joining }),
  ];
  return [maxPlayers === undefined ? players : `${players}/${maxPlayers}`, ...waiting.filter(Boolean)].join(
    ", ",
  );
}

export function activity({ operation, restartingByItself, words }: ServerStatus): string | undefined {
  if (!operation) return restartingByItself ? words("statusOwnRestart") : undefined;
  const key = OPERATIONS[operation.kind];
  const values = { operation: key ? words(key) : operation.title, time: stamp(operation.dueAt, "R") };
  return words(operation.cancellable ? "statusOperationDue" : "statusOperationUnderWay", values);
}

/** The state, and under it whatever is going on. */
export function headline(status: ServerStatus): string {
  const { mark, key } = STATES[status.state];
  const doing = activity(status);
  const reason = status.operation?.reason ? `: ${inline(truncate(status.operation.reason, 200))}` : "";
  return `${mark} ${status.words(key)}${doing ? `\n${doing}${reason}` : ""}`;
}

/** What a player pastes into the game. */
export function connectLine({ config: { connect, game } }: GameServer, words: Words): string | undefined {
  return connect && (game === "rust" ? words("statusConnectLine", { address: connect }) : connect);
}

/** A field for each fact that is known, and the way to join last, on a line of its own. */
export function factFields(
  { server, words }: Pick<ServerStatus, "server" | "words">,
  facts: readonly (readonly [MessageKey, string | undefined])[],
): Embed["fields"] {
  const connect = connectLine(server, words);
  return [
    ...facts.flatMap(([key, value]) => (value ? [{ name: words(key), value, inline: true }] : [])),
    ...(connect ? [{ name: words("statusConnect"), value: code(connect) }] : []),
  ];
}
