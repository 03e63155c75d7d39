import type { FastifyError, FastifyInstance } from "fastify";
import { ZodError } from "zod";
import { reportUnexpected } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { isRefusal, type RefusalCode } from "../core/refusal.ts";

export const STATUS: Readonly<Record<RefusalCode | "internal", number>> = {
  invalid_input: 400,
  unauthorized: 401,
  forbidden: 403,
  not_found: 404,
  busy: 409,
  conflict: 409,
  duplicate: 409,
  confirmation_required: 409,
  expired: 410,
  unsupported: 422,
  invalid_config: 500,
  internal: 500,
  game_refused: 502,
  host_failed: 502,
  offline: 503,
  unavailable: 503,
  unknown_outcome: 504,
};

/** Gives every failure the one shape, `{error, message}`. */
export function handleErrors(app: FastifyInstance, log: Logger): void {
  app.setNotFoundHandler((_, reply) =>
    reply.code(404).send({ error: "not_found", message: "There is no such route." }),
  );
  app.setErrorHandler((error: FastifyError, request, reply) => {
    if (isRefusal(error))
      return reply.code(STATUS[error.code]).send({ error: error.code, message: error.message });
    if (error instanceof ZodError) {
      const message = error.issues
        .map(({ path, message }) => `${path.join(".") || "The body"}: ${message}`)
        .join(". ");
      return reply.code(400).send({ error: "invalid_input", message });
    }
    const { statusCode = 500 } = error;
    if (statusCode < 500) {
      return reply
        .code(statusCode)
        .send({ error: statusCode === 413 ? "payload_too_large" : "invalid_input", message: error.message });
    }
    return reply.code(500).send({
      error: "internal",
      message: reportUnexpected(log, error, request.routeOptions.url ?? "A request"),
    });
  });
}
