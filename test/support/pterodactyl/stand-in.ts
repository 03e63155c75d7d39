import { randomUUID } from "node:crypto";
import { once } from "node:events";
import { readFileSync } from "node:fs";
import { createServer, type IncomingMessage, type ServerResponse } from "node:http";
import type { AddressInfo } from "node:net";
import { buffer } from "node:stream/consumers";
import { type Clock, MINUTE, SECOND, systemClock } from "../../../src/core/clock.ts";
import { type Scope, thisTest } from "../scope.ts";
import { Container, type Egg, STARTUP } from "./container.ts";
import { Fault } from "./fault.ts";
import { StandInVolume } from "./volume.ts";

const SERVER = "1a7ce997";
const API_KEY = "ptlc_standInKey0123456789";

const variable = (value: string, rules: string) => ({ value, rules, editable: true, visible: true });

/** The client API of a Pterodactyl panel with one server on the Rust egg, and that server's node. */
export class StandInPanel {
  readonly variables = {
    WORLD_SEED: variable("1337", "nullable|string"),
    WORLD_SIZE: variable("3500", "required|integer"),
    MAP_URL: variable("", "nullable|url"),
    HOSTNAME: variable("A Rust server", "required|string|max:60"),
    DESCRIPTION: variable('The "best", 100% \\n', "required|string"),
    AUTO_UPDATE: variable("1", "required|boolean"),
  };
  readonly container: Container;
  readonly volume: StandInVolume;
  /** The route of each request that was let in, with a power request's signal. */
  readonly requests: string[] = [];
  backups: { uuid: string; name: string; ignored?: string; is_locked: boolean; is_successful: boolean }[] =
    [];
  limits = { perMinute: 100_000, backups: 2, backupsInTenMinutes: 100, diskMib: 0 };
  /** The real panel's is 20 seconds. */
  cacheMs = 100;
  turnedAway = 0;
  /** Runs before each request, and may throw a fault. */
  intercept = (_route: string): void => undefined;
  url = "";
  readonly #server = createServer((request, response) => this.#answer(request, response));
  readonly #downloads = new Map<string, string>();
  #shown = { state: "", until: 0 };
  #window = { used: 0, until: 0 };
  #backupsBegun = 0;

  constructor(
    egg: Egg,
    private readonly clock: Clock = systemClock,
  ) {
    const values = () => Object.entries(this.variables).map(([name, { value }]) => [name, value]);
    this.container = new Container(egg, () => Object.fromEntries(values()));
    this.volume = new StandInVolume(egg.directory);
  }

  async listen(scope: Scope = thisTest) {
    await once(this.#server.listen(0, "127.0.0.1"), "listening");
    this.url = `http://127.0.0.1:${(this.#server.address() as AddressInfo).port}`;
    scope(() => {
      this.#server.close().closeAllConnections();
      return this.container.kill();
    });
    return this;
  }

  /** What goes under `host` in the config. */
  host(changed = {}) {
    const pterodactyl = { url: this.url, apiKey: API_KEY, server: SERVER, ...changed };
    return { type: "pterodactyl", identity: "main", pterodactyl };
  }

  async #answer(request: IncomingMessage, response: ServerResponse) {
    try {
      const body = await buffer(request);
      const answer = await this.#admit(request, response, body);
      response.statusCode = answer ? 200 : 204;
      response.end(!answer || Buffer.isBuffer(answer) ? answer : JSON.stringify(answer));
    } catch (error) {
      const fault =
        error instanceof Fault ? error : new Fault(500, "DaemonConnectionException", String(error));
      const errors = [{ code: fault.code, status: String(fault.status), detail: fault.message }];
      response.writeHead(fault.status, fault.headers).end(JSON.stringify({ errors }));
    }
  }

  #admit({ method, url = "", headers }: IncomingMessage, response: ServerResponse, body: Buffer) {
    const { pathname, searchParams } = new URL(url, this.url);
    const download = this.#downloads.get(pathname);
    if (download && !headers.authorization && this.#downloads.delete(pathname)) return readFileSync(download);
    if (headers.authorization !== `Bearer ${API_KEY}`)
      throw new Fault(401, "AuthenticationException", "Unauthenticated.");
    const now = this.clock.now().getTime();
    if (now >= this.#window.until) this.#window = { used: 0, until: now + MINUTE };
    const left = this.limits.perMinute - ++this.#window.used;
    response.setHeader("x-ratelimit-remaining", Math.max(0, left));
    if (left < 0) throw this.#tooMany(this.#window.until - now);
    const [, server, path] = /^\/api\/client\/servers\/([^/]+)(.*)/.exec(pathname) ?? [];
    if (server !== SERVER)
      throw new Fault(404, "NotFoundHttpException", "The requested resource could not be found.");
    const route = `${method} ${path || "/"}`;
    const json =
      headers["content-type"] === "application/json" && body.length > 0 ? JSON.parse(String(body)) : {};
    this.intercept(route);
    this.requests.push(`${route} ${json.signal ?? ""}`.trim());
    return route.includes("/backups")
      ? this.#backups(route, json)
      : this.#route(route, searchParams, json, body);
  }

  #tooMany(waitMs: number) {
    this.turnedAway += 1;
    const headers = { "retry-after": String(Math.ceil(waitMs / SECOND)) };
    return new Fault(429, "ThrottleRequestsException", "Too Many Attempts.", headers);
  }

  #route(route: string, query: URLSearchParams, json: ReturnType<typeof JSON.parse>, body: Buffer) {
    const { container, volume } = this;
    const routes: Record<string, () => unknown> = {
      "GET /": () => ({ attributes: { limits: { disk: this.limits.diskMib } } }),
      "GET /resources": () => {
        const now = this.clock.now().getTime();
        if (now >= this.#shown.until) this.#shown = { state: container.state, until: now + this.cacheMs };
        return { attributes: { current_state: this.#shown.state, resources: { disk_bytes: 1024 * 1024 } } };
      },
      // A kill is waited for, since a test's clock may rush past the moment that a real process takes to die.
      "POST /power": () =>
        json.signal === "kill" ? container.kill() : void container[json.signal as "start" | "stop"](),
      "POST /command": () => {
        if (container.state === "offline")
          throw new Fault(502, "HttpException", "Server must be online in order to send commands.");
      },
      "GET /files/list": () => volume.list(query.get("directory") ?? "/"),
      "GET /files/download": () => {
        const path = `/download/${randomUUID()}`;
        this.#downloads.set(path, volume.at(query.get("file") ?? ""));
        return { attributes: { url: this.url + path } };
      },
      "POST /files/write": () => volume.write(query.get("file") ?? "", body),
      "PUT /files/rename": () => volume.rename(json.root, json.files),
      "POST /files/delete": () => volume.delete(json.root, json.files),
      "POST /files/compress": () => volume.compress(json.root, json.files),
      "POST /files/decompress": () => volume.decompress(json.root, json.file),
      "GET /startup": () => this.#startup(),
      "PUT /startup/variable": () => {
        const found = this.variables[json.key as "WORLD_SEED"];
        if (!found?.editable || !found.visible)
          throw new Fault(400, "BadRequestHttpException", "It is read-only.");
        if (typeof json.value !== "string")
          throw new Fault(422, "ValidationException", "It must be a string.");
        found.value = json.value;
      },
    };
    const handler = routes[route];
    if (!handler) throw new Fault(405, "MethodNotAllowedHttpException", route);
    return handler();
  }

  #startup() {
    const data = Object.entries(this.variables)
      .filter(([, { visible }]) => visible)
      .map(([env_variable, { value, rules, editable }]) => ({
        attributes: { env_variable, rules, server_value: value, default_value: "", is_editable: editable },
      }));
    return { data, meta: { startup_command: `./RustDedicated ${STARTUP}` } };
  }

  /** A backup is still running when it is begun, and done when it is next asked for. */
  #backups(route: string, { name = "", ignored = "" }) {
    const done = (backup: object) => ({
      attributes: { ...backup, completed_at: "2026-01-01T00:00:00+00:00" },
    });
    if (route === "GET /backups")
      return { data: this.backups.map(done), meta: { pagination: { total_pages: 1 } } };
    if (route === "POST /backups") {
      if (this.#backupsBegun >= this.limits.backupsInTenMinutes) throw this.#tooMany(10 * MINUTE);
      if (this.backups.length >= this.limits.backups)
        throw new Fault(400, "TooManyBackupsException", "This server has reached its limit of backups.");
      this.#backupsBegun += 1;
      const backup = { uuid: randomUUID(), name, ignored, is_locked: false, is_successful: true };
      this.backups.push(backup);
      return { attributes: { ...backup, is_successful: false, completed_at: null } };
    }
    const backup = this.backups.find(({ uuid }) => route.endsWith(`/${uuid}`));
    if (!backup) throw new Fault(404, "NotFoundHttpException", route);
    if (route.startsWith("GET")) return done(backup);
    this.backups = this.backups.filter((other) => other !== backup);
    return undefined;
  }
}
