import { catalogueWith } from "../commands/index.ts";
import { loadAddons } from "./addons/index.ts";
import { Leadership } from "./cluster/leadership.ts";
import { SECOND, waitFor } from "./core/clock.ts";
import { Duties } from "./core/lifecycle.ts";
import { Database } from "./db/database.ts";
import { watchdog } from "./db/watchdog.ts";
import { chatBridge } from "./discord/chat-bridge.ts";
import { Gateway } from "./discord/gateway.ts";
import { presence } from "./discord/presence.ts";
import { discordChannels } from "./discord/rest.ts";
import { uploadThread } from "./discord/upload-thread.ts";
import { Dispatcher } from "./dispatch/dispatcher.ts";
import { Prompts } from "./dispatch/prompts.ts";
import { fenced } from "./fleet/fence.ts";
import { type Foundation, layFoundation, type Surroundings } from "./foundation.ts";
import { HttpServer } from "./http/server.ts";
import { Engine } from "./orchestrator/engine.ts";
import type { Channels } from "./outbox/channels.ts";
import { Delivery } from "./outbox/delivery.ts";
import { createServices, type Services } from "./services/index.ts";

export interface AppOptions extends Surroundings {
  /** Where channel messages go instead of Discord. */
  readonly channels?: Channels;
  /** See `DatabaseOptions`. */
  readonly refuges?: string;
  /** Called once everything is built and before anything starts, to subscribe to events. */
  readonly beforeStart?: (foundation: Foundation) => void;
}

export interface App {
  readonly foundation: Foundation;
  readonly services: Services;
  readonly dispatcher: Dispatcher;
  readonly url: string;
  stop(): Promise<void>;
}

/** A server that does not answer its first attempt must not hold up the schedules of the others for long. */
const FIRST_ATTEMPTS = 12 * SECOND;

/** Builds and starts Garrison. Discord comes last, so that a fault in anything else costs no login. */
export async function startApp(options: AppOptions): Promise<App> {
  const { environment, secrets, log } = options;
  const database = await Database.open({ ...environment, refuges: options.refuges });
  const duties = new Duties(log);
  const stop = async (): Promise<void> => {
    await duties.stop();
    await database.close();
  };
  try {
    secrets.addUrl(database.url);
    const notice = database.embedded?.placement.notice;
    if (notice) log.info(notice);
    await database.claim();
    await database.migrate();
    const { http, ...parts } = await wire(options, database, duties);
    options.beforeStart?.(parts.foundation);
    await duties.start();
    return { ...parts, url: http.url, stop };
  } catch (error) {
    await stop();
    throw error;
  }
}

async function wire(
  options: AppOptions,
  database: Database,
  duties: Duties,
): Promise<Omit<App, "url" | "stop"> & { http: HttpServer }> {
  const foundation = layFoundation(options, database);
  const { fleet, rest, lease, clock, log } = foundation;
  const services = createServices(foundation);
  const prompts = new Prompts(foundation);
  foundation.housekeeping.add("expired buttons", (now) => prompts.prune(now));
  const catalogue = catalogueWith(await loadAddons(foundation, services));
  const dispatcher = new Dispatcher(catalogue, { ...foundation, services, prompts });
  const extensions = [
    ...chatBridge(foundation, services),
    ...uploadThread(foundation, dispatcher),
    ...presence(foundation, services),
  ];
  const gateway = rest && new Gateway({ ...foundation, rest, dispatcher, extensions });
  const channels = options.channels ?? (rest && discordChannels(rest));

  const leading = new Duties(log);
  const leadership = new Leadership(leading, foundation);
  const waitingFor = async (): Promise<string[]> => {
    const stored = await database.sql`select 1`.then(Boolean, () => false);
    const conditions = {
      "the database": stored,
      "this node to start": leadership.settled,
      "the game servers": !lease.held || fleet.tried,
      Discord: !lease.held || !gateway?.fault,
    };
    return Object.entries(conditions).flatMap(([what, met]) => (met ? [] : what));
  };

  if (channels) leading.add(new Delivery({ ...foundation, channels: fenced(channels, () => lease.check()) }));
  leading.add(foundation.duties);
  leading.add({
    async start() {
      fleet.start();
      await waitFor(clock, () => fleet.tried, { timeoutMs: FIRST_ATTEMPTS, everyMs: 10 });
    },
    stop: () => fleet.stop(),
  });
  leading.add(new Engine({ ...foundation, databaseUrl: database.clientUrl }));
  leading.add(foundation.scheduler);
  leading.add(foundation.housekeeping);
  if (gateway) leading.add(gateway);

  duties.add(watchdog(database, log));
  duties.add(foundation.signals);
  duties.add(foundation.running);
  const http = duties.add(new HttpServer({ ...foundation, services, dispatcher, waitingFor }));
  duties.add(leadership);
  return { foundation, services, dispatcher, http };
}
