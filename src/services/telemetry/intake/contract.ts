import { z } from "zod";
import { isObject } from "../../../core/objects.ts";

export const BATCH_SCHEMA = "ritsulib.telemetry.batch.v1";
export const EVENT_SCHEMA = "ritsulib.telemetry.v1";

export const LIMITS = { depth: 256, events: 1000, values: 1_000_000 } as const;

const FILLED = "must be a text that is not empty";
const filled = z.string(FILLED).min(1, FILLED);

/** The types of the known properties are not checked, since a mod may overwrite any of them. */
export const eventSchema = z.strictObject({
  schema: z.literal(EVENT_SCHEMA, `must be ${EVENT_SCHEMA}`),
  applicantId: filled,
  eventName: filled,
  requestId: filled,
  category: filled,
  timestampUtc: z.string("must be a text").meta({ format: "date-time" }),
  properties: z
    .custom<Readonly<Record<string, unknown>>>(isObject, "must be an object")
    .meta({ type: "object" }),
  payload: z.unknown().optional(),
});

export type TelemetryEvent = z.infer<typeof eventSchema>;

export const envelopeSchema = z.strictObject({
  schema: z.literal(BATCH_SCHEMA, `must be ${BATCH_SCHEMA}`),
  applicant_id: filled,
  events: z.array(z.unknown(), "must be an array"),
});

export const batchSchema = envelopeSchema.extend({
  events: z.array(eventSchema).min(1).max(LIMITS.events),
});

export const receiptSchema = z.strictObject({
  ok: z.literal(true),
  accepted: z.int().min(0).describe("The events that are stored, by this request or an earlier one."),
  rejected: z.int().min(0).describe("The events that are in quarantine."),
});

export type IntakeCode =
  | "invalid_json"
  | "invalid_schema"
  | "invalid_applicant"
  | "too_many_events"
  | "payload_too_large"
  | "rate_limited"
  | "unauthorized"
  | "unavailable";

/** A no to a whole batch, in the contract's codes. */
export class BatchRefusal extends Error {
  constructor(
    readonly code: IntakeCode,
    message: string,
    readonly retryAfterMs?: number,
  ) {
    super(message);
  }
}

/** What lies at a path in parsed JSON, if anything. */
export function dig(value: unknown, ...path: string[]): unknown {
  let inner = value;
  for (const key of path) inner = isObject(inner) && Object.hasOwn(inner, key) ? inner[key] : undefined;
  return inner;
}

export function firstFault({ issues: [issue] }: z.ZodError): string {
  return `${issue?.path.join(".") ?? ""} ${issue?.message}`.trim();
}
