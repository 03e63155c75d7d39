import { type FastifyInstance, fastify } from "fastify";
import type { Lease } from "../cluster/lease.ts";
import type { Config } from "../config/schema.ts";
import type { Clock } from "../core/clock.ts";
import type { Logger } from "../core/logger.ts";
import type { Dispatcher } from "../dispatch/dispatcher.ts";
import type { Services } from "../services/index.ts";
import { commandsRoute } from "./commands-route.ts";
import { handleErrors } from "./errors.ts";
import { ingestRoute } from "./ingest-route.ts";
import { metricsRoute } from "./metrics-route.ts";
import { moderationRoutes } from "./moderation-routes.ts";
import { pluginsRoutes } from "./plugins-routes.ts";
import { healthRoutes, openApiRoute } from "./service-routes.ts";

export interface HttpDeps {
  readonly config: Config;
  readonly lease: Lease;
  readonly services: Services;
  readonly dispatcher: Dispatcher;
  /** What Garrison is still waiting for. It is ready when there is nothing. */
  waitingFor(): Promise<string[]>;
  readonly clock: Clock;
  readonly log: Logger;
}

/** Every route of Garrison, on a Fastify that is not listening yet. */
export function createRoutes(deps: HttpDeps): FastifyInstance {
  const { config, services, dispatcher, lease, clock, log } = deps;
  const app = fastify({ requestTimeout: 60_000, return503OnClosing: false }).decorate("described", []);
  handleErrors(app, log);
  healthRoutes(app, services, deps.waitingFor);
  commandsRoute(app, { dispatcher, services, lease, clock, timezone: config.timezone });
  metricsRoute(app, services, dispatcher);
  ingestRoute(app, services, config.telemetry);
  moderationRoutes(app, services);
  pluginsRoutes(app, services);
  openApiRoute(app, services);
  return app;
}
