import type { AddressInfo } from "node:net";
import type { FastifyInstance } from "fastify";
import { SECOND } from "../core/clock.ts";
import { codeOf, messageOf } from "../core/errors.ts";
import { authority } from "../core/ports.ts";
import { Refusal } from "../core/refusal.ts";
import { createRoutes, type HttpDeps } from "./routes.ts";

const LONGEST_DRAIN = 15 * SECOND;

export class HttpServer {
  readonly #app: FastifyInstance;

  constructor(private readonly deps: HttpDeps) {
    this.#app = createRoutes(deps);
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
