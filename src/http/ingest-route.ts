import type { FastifyInstance } from "fastify";
import type { TelemetryConfig } from "../config/telemetry/index.ts";
import { SECOND } from "../core/clock.ts";
import type { Services } from "../services/index.ts";
import {
  BatchRefusal,
  batchSchema,
  type IntakeCode,
  receiptSchema,
} from "../services/telemetry/intake/contract.ts";
import { BodyReader } from "./body-reader.ts";
import { addRoute, bearerOf } from "./route.ts";

/** Only statuses that RitsuLib's contract lists, which has no 503. */
const STATUS: Readonly<Record<IntakeCode, number>> = {
  invalid_json: 400,
  invalid_schema: 400,
  invalid_applicant: 400,
  too_many_events: 400,
  unauthorized: 401,
  payload_too_large: 413,
  rate_limited: 429,
  unavailable: 500,
};

export function ingestRoute(app: FastifyInstance, services: Services, { maxBodyMb }: TelemetryConfig): void {
  const { telemetry, metrics } = services;
  const bodies = new BodyReader(maxBodyMb * 1024 * 1024);
  addRoute(app, services, {
    method: "POST",
    path: "/v1/ingest",
    summary: "Store a batch of RitsuLib telemetry",
    guard: { secret: "a known applicant, and its token as a bearer token if it has one" },
    body: batchSchema,
    unread: true,
    replies: {
      200: { description: "Every event is committed, as accepted or in quarantine.", schema: receiptSchema },
      400: { description: "`invalid_json`, `invalid_schema`, `invalid_applicant` or `too_many_events`." },
      401: { description: "`unauthorized`." },
      413: { description: "`payload_too_large`." },
      429: { description: "`rate_limited`, with Retry-After." },
      500: { description: "`unavailable`: the batch must be sent again." },
    },
    async handle({ request, response }) {
      const began = performance.now();
      try {
        const token = bearerOf(request);
        const { accepted, rejected } = await bodies.read(request.raw, (body) =>
          telemetry.intake.receive(body, token),
        );
        metrics.batchHandled("ok", performance.now() - began);
        return { ok: true, accepted, rejected };
      } catch (error) {
        if (!(error instanceof BatchRefusal)) throw error;
        metrics.batchHandled(error.code, performance.now() - began);
        if (error.retryAfterMs) response.header("retry-after", Math.ceil(error.retryAfterMs / SECOND));
        return response.code(STATUS[error.code]).send({ error: error.code, message: error.message });
      }
    },
  });
}
