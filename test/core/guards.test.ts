import { subscribe, unsubscribe } from "node:diagnostics_channel";
import type { FastifyInstance, RouteOptions } from "fastify";
import { beforeAll, expect, test } from "vitest";
import { catalogueWith } from "../../commands/index.ts";
import { PERMISSIONS } from "../../src/core/permissions.ts";
import { leavesOf } from "../../src/dispatch/command.ts";
import { MEMBER } from "../support/discord/guild.ts";
import { type Garrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { thisSuite } from "../support/scope.ts";

const { commands, actions } = catalogueWith();
const GUARDED = [
  ...leavesOf(commands).map(([path, { permission }]) => ({
    name: `/${path}`,
    permission,
    call: { path, options: {} },
  })),
  ...actions.map(({ name, permission }) => ({
    name: `button ${name}`,
    permission,
    call: { customId: `${name}:1` },
  })),
];

const scope = thisSuite();
const routes: RouteOptions[] = [];
let app: FastifyInstance;
let garrison: Garrison;

beforeAll(async () => {
  // Fastify's own hook sees a route however it was added.
  const watch = (message: unknown) => {
    app = (message as { fastify: FastifyInstance }).fastify;
    app.addHook("onRoute", (route) => void routes.push(route));
  };
  subscribe("fastify.initialization", watch);
  garrison = await startGarrison({ servers: { main: (await gameInProcess({}, scope)).config } }, {}, scope);
  unsubscribe("fastify.initialization", watch);
});

test("every command and button has a name of its own, and a known permission or a public mark", () => {
  expect(
    GUARDED.filter(({ name }, index) => GUARDED.findIndex((each) => each.name === name) < index),
  ).toEqual([]);
  expect(GUARDED.filter(({ permission }) => permission !== "public" && !(permission in PERMISSIONS))).toEqual(
    [],
  );
});

test("these alone are open to everyone", () => {
  expect(
    GUARDED.flatMap(({ name, permission }) => (permission === "public" ? name : [])),
  ).toMatchInlineSnapshot(`
    [
      "/status",
      "/players",
      "/nextwipe",
      "/link",
      "/unlink",
      "/report",
      "/leaderboard",
      "/stats",
      "/panel",
      "/settings",
      "/monuments list",
      "/monuments closest",
      "/monuments map",
      "/locker list",
      "/locker claim",
      "/vote",
      "/mail send",
      "/mail inbox",
      "/mail sent",
      "/mail unread",
      "/mail clear",
      "/mail block",
      "/mail unblock",
      "/help",
      "button mapvote.cast",
      "button chart.open",
      "button chart.redraw",
      "button top.open",
      "button top.redraw",
      "button ranks.open",
      "button ranks.redraw",
      "button panel",
      "button panel-press",
      "button panel-form",
      "button settings",
      "button settings-change",
      "button settings-form",
      "button event.begin",
      "button event.turn",
      "button vote.cast",
    ]
  `);
});

test("all others refuse a member who is not staff", async () => {
  const actor = { kind: "discord", ...MEMBER } as const;
  for (const { name, permission, call } of GUARDED.filter(({ permission }) => permission !== "public")) {
    const { error } = await garrison.dispatcher.dispatch({ id: name, actor, ...call });
    expect(error, name).toEqual({ code: "forbidden", message: expect.stringContaining(permission) });
  }
});

test("every route declares its guard, and one that needs a token refuses a call without it", async () => {
  const served = routes.filter(({ method }) => method !== "HEAD");
  const guards = served.map(({ method, url }) => {
    const declared = app.described.find((route) => route.method === method && route.path === url);
    return [`${method} ${url}`, declared?.guard] as const;
  });
  expect(Object.fromEntries(guards)).toMatchInlineSnapshot(`
    {
      "GET /healthz": "public",
      "GET /metrics": "loopback or token",
      "GET /openapi.json": "public",
      "GET /readyz": "public",
      "GET /v1/bans/:secret/:steamid": {
        "secret": "the server's moderation.bansSecret, in the path",
      },
      "POST /v1/commands": "token",
      "POST /v1/ingest": {
        "secret": "a known applicant, and its token as a bearer token if it has one",
      },
      "POST /v1/mods/verify": {
        "permission": "mods.view",
      },
      "POST /v1/reports/:server": {
        "secret": "the server's moderation.reportsKey, in the field key",
      },
    }
  `);
  for (const [route, guard] of guards) {
    expect(guard, route).toBeDefined();
    if (guard !== "token" && !(typeof guard === "object" && "permission" in guard)) continue;
    const [method, path] = route.split(" ");
    expect((await fetch(garrison.url + path, { method })).status, route).toBe(401);
  }
});
