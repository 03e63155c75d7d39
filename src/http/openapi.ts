import { z } from "zod";
import { VERSION } from "../core/package.ts";
import { FORM, type RouteDescription, type RouteGuard, type RouteReply } from "./route.ts";

const JSON_TYPE = "application/json";

const errorBody = z.looseObject({
  error: z.string().describe("A stable code."),
  message: z.string().describe("The cause, and what to do about it."),
});

export function jsonSchema(schema: z.ZodType, io: "input" | "output"): z.core.JSONSchema.BaseSchema {
  const { $schema: _dialect, ...rest } = z.toJSONSchema(schema, { io, unrepresentable: "any" });
  return rest;
}

export function guardOf(guard: RouteGuard): { description: string; security: object[] } {
  const security = [{ bearer: [] }];
  if (guard === "public") return { description: "Open to all.", security: [] };
  if (guard === "token") return { description: "Needs a bearer token.", security };
  if (guard === "loopback or token")
    return { description: "Needs a bearer token, except from this machine.", security: [...security, {}] };
  if ("secret" in guard) return { description: `Needs ${guard.secret}.`, security: [] };
  return { description: `Needs a bearer token with the permission ${guard.permission}.`, security };
}

function responseOf(status: string, { description, schema, type = JSON_TYPE }: RouteReply): object {
  const shape = schema ?? (Number(status) >= 400 ? errorBody : undefined);
  return { description, content: shape && { [type]: { schema: jsonSchema(shape, "output") } } };
}

function operationOf({ path, summary, guard, params, body, form, replies }: RouteDescription): object {
  const known = (params && jsonSchema(params, "input").properties) ?? {};
  const parameters = [...path.matchAll(/:(\w+)/g)].map(([, name = ""]) => ({
    ...{ name, in: "path", required: true },
    schema: known[name] ?? { type: "string" },
  }));
  const content = body && { [form ? FORM : JSON_TYPE]: { schema: jsonSchema(body, "input") } };
  const responses = Object.entries(replies).map(([status, reply]) => [status, responseOf(status, reply)]);
  return {
    ...{ summary, ...guardOf(guard), parameters },
    requestBody: content && { required: true, content },
    responses: { ...Object.fromEntries(responses), default: responseOf("500", { description: "An error." }) },
  };
}

/** The OpenAPI document of these routes. */
export function openApiOf(routes: readonly RouteDescription[]): object {
  const paths: Record<string, object> = {};
  for (const route of routes) {
    const path = route.path.replace(/:(\w+)/g, "{$1}");
    paths[path] = { ...paths[path], [route.method.toLowerCase()]: operationOf(route) };
  }
  return {
    openapi: "3.1.0",
    info: { title: "Garrison", version: VERSION },
    paths,
    components: { securitySchemes: { bearer: { type: "http", scheme: "bearer" } } },
  };
}
