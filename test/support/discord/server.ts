import { once } from "node:events";
import { createServer, type IncomingMessage } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { WebSocketServer } from "ws";
import { BOT, GUILD, guildJson, ROLES, TOKEN, userJson } from "./guild.ts";

export interface Call {
  method: string;
  path: string;
  query: URLSearchParams;
  body: unknown;
  files: { name: string; data: Buffer }[];
}

/** Thrown by a route to answer with one of Discord's errors. */
export class ApiError extends Error {
  constructor(
    readonly status: number,
    readonly code: number,
    message = `Error ${code}`,
  ) {
    super(message);
  }
}

/** Gets the call and the pattern's groups. A Buffer is sent as it is, and undefined as 204. */
type Route = (call: Call, ...groups: string[]) => unknown;

async function readCall(request: IncomingMessage): Promise<Call> {
  const url = new URL(request.url ?? "", "http://discord");
  const call = {
    method: request.method ?? "",
    path: decodeURIComponent(url.pathname).replace(/^\/api\/v10/, ""),
    query: url.searchParams,
  };
  const bytes = await buffer(request);
  const type = request.headers["content-type"] ?? "";
  if (!type.startsWith("multipart"))
    return { ...call, body: bytes.length > 0 ? JSON.parse(String(bytes)) : undefined, files: [] };
  const form = await new Response(bytes, { headers: { "content-type": type } }).formData();
  const parts = [...form.values()].filter((part) => typeof part !== "string");
  const files = await Promise.all(
    parts.map(async (file) => ({ name: file.name, data: Buffer.from(await file.arrayBuffer()) })),
  );
  return { ...call, body: JSON.parse(String(form.get("payload_json"))), files };
}

/** Discord's two sockets on loopback: a REST server with routes, and the gateway. */
export class DiscordServer {
  readonly calls: Call[] = [];
  /** The intents of each login. */
  readonly logins: number[] = [];
  /** What each client sent over the gateway, heartbeats aside. */
  readonly gatewaySends: { op: number; d: unknown }[] = [];
  loginsLeft = 1000;
  roles = Object.values(ROLES);
  botPermissions = 117_760n;
  readonly #routes: [RegExp, Route][] = [];
  readonly #http = createServer();
  readonly #gateway = new WebSocketServer({ server: this.#http });
  #sequence = 0;

  constructor() {
    this.#http.on("request", async (request, response) => {
      const call = await readCall(request).catch(() => undefined);
      const [status, answer] = call
        ? await this.#answer(call, request.headers.authorization)
        : [400, undefined];
      const json = answer !== undefined && !Buffer.isBuffer(answer);
      const limited = status === 429 ? { "retry-after": "0.05", "x-ratelimit-scope": "shared" } : {};
      response
        .writeHead(status, json ? { "content-type": "application/json", ...limited } : {})
        .end(json ? JSON.stringify(answer) : answer);
    });
    this.#gateway.on("connection", (socket) => {
      socket.on("error", () => socket.terminate());
      socket.send(JSON.stringify({ op: 10, d: { heartbeat_interval: 41_250 } }));
      socket.on("message", (data) => {
        const { op, d } = JSON.parse(String(data));
        if (op === 1) return socket.send(JSON.stringify({ op: 11 }));
        this.gatewaySends.push({ op, d });
        if (op === 6) return this.emit("RESUMED", {});
        if (op === 2) return d.token === TOKEN ? this.#welcome(d.intents) : socket.close(4004);
      });
    });
    this.route("GET /gateway/bot", () => ({
      url: this.origin.replace("http", "ws"),
      shards: 1,
      session_start_limit: {
        total: 1000,
        remaining: this.loginsLeft,
        reset_after: 3_600_000,
        max_concurrency: 1,
      },
    }));
  }

  get origin() {
    return `http://127.0.0.1:${(this.#http.address() as AddressInfo).port}`;
  }

  get apiUrl() {
    return `${this.origin}/api`;
  }

  async listen() {
    await once(this.#http.listen(0, "127.0.0.1"), "listening");
    return this;
  }

  dropGateway() {
    for (const socket of this.#gateway.clients) socket.terminate();
  }

  close() {
    this.dropGateway();
    this.#http.close().closeAllConnections();
  }

  /** `pattern` is "METHOD /path", with `:name` for a segment. A later route comes first. Returns what removes it. */
  route(pattern: string, route: Route) {
    const entry: [RegExp, Route] = [new RegExp(`^${pattern.replace(/(?<=\/):\w+/g, "([^/]+)")}$`), route];
    this.#routes.unshift(entry);
    return () => void (this.#routes.includes(entry) && this.#routes.splice(this.#routes.indexOf(entry), 1));
  }

  /** Answers the next calls that match with an error. Returns what mends it sooner. */
  fail(pattern: string, status: number, code = 0, times = Number.POSITIVE_INFINITY) {
    let left = times;
    const remove = this.route(pattern, () => {
      if (--left <= 0) remove();
      throw new ApiError(status, code);
    });
    return remove;
  }

  callsTo(pattern: string) {
    const matcher = new RegExp(`^${pattern.replace(/(?<=\/):\w+/g, "[^/]+")}$`);
    return this.calls.filter(({ method, path }) => matcher.test(`${method} ${path}`));
  }

  emit(event: string, data: unknown) {
    const frame = JSON.stringify({ op: 0, t: event, s: ++this.#sequence, d: data });
    for (const socket of this.#gateway.clients) socket.send(frame);
  }

  #welcome(intents: number) {
    this.logins.push(intents);
    this.emit("READY", {
      v: 10,
      user: userJson({ id: BOT, name: "Garrison" }),
      application: { id: BOT, flags: 0 },
      guilds: [{ id: GUILD, unavailable: true }],
      session_id: "session",
      resume_gateway_url: this.origin.replace("http", "ws"),
    });
    this.emit("GUILD_CREATE", guildJson(this.roles, this.botPermissions));
  }

  async #answer(call: Call, authorization: string | undefined): Promise<[number, unknown]> {
    this.calls.push(call);
    try {
      const needsToken = !/^\/(interactions|webhooks|attachments)\//.test(call.path);
      if (needsToken && authorization !== `Bot ${TOKEN}`) throw new ApiError(401, 0, "401: Unauthorized");
      for (const [pattern, route] of this.#routes) {
        const match = pattern.exec(`${call.method} ${call.path}`);
        const answer = match && (await route(call, ...match.slice(1)));
        if (match) return [answer === undefined ? 204 : 200, answer];
      }
      throw new ApiError(404, 0, "404: Not Found");
    } catch (error) {
      if (!(error instanceof ApiError)) throw error;
      return [error.status, { code: error.code, message: error.message, retry_after: 0.05, global: false }];
    }
  }
}
