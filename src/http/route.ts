import type { FastifyInstance, FastifyReply, FastifyRequest } from "fastify";
import type { z } from "zod";
import type { Actor } from "../core/actor.ts";
import type { Permission } from "../core/permissions.ts";
import type { Services } from "../services/index.ts";

/**
 * Who may call a route. `token` is any bearer token, and `permission` one whose staff group has it. A `secret`
 * travels in the request and is checked by the service; the text says which it is. Being open has to be said.
 */
export type RouteGuard =
  | "public"
  | "token"
  | "loopback or token"
  | { readonly permission: Permission }
  | { readonly secret: string };

export interface RouteReply {
  readonly description: string;
  /** Left out for an error, which always has the one shape. */
  readonly schema?: z.ZodType;
  /** The default is JSON. */
  readonly type?: string;
}

/** All that `/openapi.json` says of a route. */
export interface RouteDescription<Params = unknown, Body = unknown, Guard = RouteGuard> {
  readonly method: "GET" | "POST";
  /** With parameters as in `/v1/reports/:server`. */
  readonly path: string;
  readonly summary: string;
  readonly guard: Guard;
  readonly params?: z.ZodType<Params>;
  readonly body?: z.ZodType<Body>;
  /** The body comes as an HTML form's does, and not as JSON. */
  readonly form?: true;
  readonly replies: Readonly<Record<number, RouteReply>>;
}

export interface RouteCall<Params, Body, Guard> {
  readonly params: Params;
  readonly body: Body;
  readonly actor: Guard extends "token" | { readonly permission: Permission } ? Actor : undefined;
  readonly request: FastifyRequest;
  /** For a status other than 200. */
  readonly response: FastifyReply;
}

export interface Route<Params, Body, Guard> extends RouteDescription<Params, Body, Guard> {
  /** The handler reads and checks the body itself, from `request.raw`, whatever its content type. */
  readonly unread?: true;
  /** In bytes. The default is 1 MB. */
  readonly bodyLimit?: number;
  /** Returns the reply's body. A refusal that it throws gets the status of its code. */
  handle(call: RouteCall<Params, Body, Guard>): Promise<unknown>;
}

declare module "fastify" {
  interface FastifyInstance {
    /** Every route that `addRoute` has added. */
    readonly described: RouteDescription[];
  }
}

export const FORM = "application/x-www-form-urlencoded";

export function bearerOf(request: FastifyRequest): string | undefined {
  return /^Bearer +(\S+)$/i.exec(request.headers.authorization ?? "")?.[1];
}

/** A proxy on this machine connects from loopback too, and gives itself away by its headers. */
function isLocal({ socket, headers }: FastifyRequest): boolean {
  const proxied = ["forwarded", "x-forwarded-for", "x-real-ip"].some((name) => name in headers);
  return !proxied && /^(::1$|(::ffff:)?127\.)/.test(socket.remoteAddress ?? "");
}

/** Serves a route behind its guard, with its input checked, and lists it in `/openapi.json`. */
export function addRoute<Params, Body, const Guard extends RouteGuard>(
  app: FastifyInstance,
  { tokens, access }: Pick<Services, "tokens" | "access">,
  route: Route<Params, Body, Guard>,
): void {
  const { method, path, bodyLimit } = route;
  const guard: RouteGuard = route.guard;
  const permission = typeof guard === "object" && "permission" in guard ? guard.permission : undefined;
  const actors = new WeakMap<FastifyRequest, Actor>();

  // The token is checked before the body is read, so a stranger cannot make Garrison hold one.
  const authorise = async (request: FastifyRequest): Promise<void> => {
    if (guard === "loopback or token" && isLocal(request)) return;
    const actor = await tokens.authenticate(bearerOf(request));
    if (permission) await access.require(actor, permission, undefined, `${method} ${path}`);
    actors.set(request, actor);
  };

  app.described.push(route);
  void app.register(async (scope) => {
    if (route.unread) {
      scope.removeAllContentTypeParsers();
      // Fastify remembers which parser a type has, but not that it has only the catch-all.
      for (const type of ["application/json", "*"])
        scope.addContentTypeParser(type, (_request, _body, done) => done(null));
    }
    if (route.form) {
      scope.addContentTypeParser(FORM, { parseAs: "string" }, (_, text, done) =>
        done(null, Object.fromEntries(new URLSearchParams(String(text)))),
      );
    }
    scope.route({
      ...{ method, url: path, bodyLimit },
      onRequest: guard === "token" || guard === "loopback or token" || permission ? [authorise] : [],
      handler: (request, response) => {
        const params = route.params?.parse(request.params);
        const body = route.unread ? undefined : route.body?.parse(request.body);
        const call = { params, body, actor: actors.get(request), request, response };
        return route.handle(call as RouteCall<Params, Body, Guard>);
      },
    });
  });
}
