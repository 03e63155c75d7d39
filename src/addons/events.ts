import type { Operation } from "../orchestrator/operation.ts";
import type { Operations } from "../orchestrator/operations.ts";
import type { Services } from "../services/index.ts";
import type { Events, OperationEvent } from "./api.ts";

export type AddonEvents = { [Name in keyof Events]: Events[Name] & { server: string } };

function summaryOf({
  id,
  kind,
  server,
  initiator,
  reason,
  status,
  dueAt,
}: Operation): OperationEvent & { server: string } {
  return { id, kind, server, initiator, status, dueAt, reason: reason ?? undefined };
}

/** Passes Garrison's events on as plain data, in which a server is its id. */
export function relayEvents(
  emit: <Name extends keyof Events>(name: Name, event: AddonEvents[Name]) => void,
  operations: Operations,
  { gameEvents, wipeEvents }: Pick<Services, "gameEvents" | "wipeEvents">,
): void {
  for (const name of ["join", "leave", "chat", "death", "report"] as const)
    gameEvents.on(name, (event) => emit(name, { ...event, server: event.server.id }));
  for (const name of ["started", "cancelled", "finished"] as const)
    operations.events.on(name, (operation) => emit(`operation.${name}`, summaryOf(operation)));
  operations.events.on("tick", ({ operationId: id, ...tick }) => emit("operation.tick", { id, ...tick }));
  wipeEvents.on("finished", ({ server, mapKept }) => emit("wiped", { server: server.id, mapKept }));
}

export const EVENT_NAMES: readonly (keyof Events)[] = [
  ...(["join", "leave", "chat", "death", "report", "wiped"] as const),
  ...(["operation.started", "operation.tick", "operation.cancelled", "operation.finished"] as const),
];
