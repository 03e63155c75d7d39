import type { AddressInfo } from "node:net";
import { type FastifyInstance, fastify } from "fastify";
import type { Lease } from "../cluster/lease.ts";
import type { Config } from "../config/schema.ts";
import { type Clock, SECOND } from "../core/clock.ts";
import { codeOf, messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { authority } from "../core/ports.ts";
import { Refusal } from "../core/refusal.ts";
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

const LONGEST_DRAIN = 15 * SECOND;

export class HttpServer {
  readonly #app: FastifyInstance = fastify({ requestTimeout: 60_000, return503OnClosing: false });

  constructor(private readonly deps: HttpDeps) {
    const { config, services, dispatcher, lease, clock, log } = deps;
    const app = this.#app;
    handleErrors(app, log);
    openApiRoute(app, services);
    healthRoutes(app, services, deps.waitingFor);
    commandsRoute(app, { dispatcher, services, lease, clock, timezone: config.timezone });
    metricsRoute(app, services, dispatcher);
    ingestRoute(app, services, config.telemetry);
    moderationRoutes(app, services);
    pluginsRoutes(app, services);
  }

  /** Where a program on this machine reaches it. */
  get url(): string {
    const { address, port } = this.#app.server.address() as AddressInfo;
    return `http://${authority({ "0.0.0.0": "127.0.0.1", "::": "::1" }[address] ?? address, port)}`;
  }

  async start(): Promise<void> {
    const { host, port } = this.deps.config.http;
    await this.#app.listen({ host, port }).catch((error: unknown) => {
      const cause = codeOf(error) === "EADDRINUSE" ? "another program has that port" : messageOf(error);
      throw new Refusal(
        "unavailable",
        `Garrison cannot listen on ${authority(host, port)}: ${cause}. Change [http] in garrison.toml.`,
      );
    });
  }

  /** Takes no new connection, and answers the requests that have begun. */
  async stop(): Promise<void> {
    const { server } = this.#app;
    // Node closes only the connections that are idle at first, and would wait for the others to time out.
    const sweep = setInterval(() => server.closeIdleConnections(), 50);
    const deadline = setTimeout(() => server.closeAllConnections(), LONGEST_DRAIN);
    await this.#app.close();
    clearInterval(sweep);
    clearTimeout(deadline);
  }
}
