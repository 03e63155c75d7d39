import { parse, stringify } from "lossless-json";
import type { TelemetryEvent } from "./intake/contract.ts";

export interface Forwarded {
  readonly key: string;
  readonly install: string | null;
  readonly raw: string;
}

/** The event's key is its `uuid`, by which PostHog drops a repeat. */
function captureOf({ key, install }: Forwarded, event: TelemetryEvent): object {
  const { eventName, timestampUtc, category, requestId, payload } = event;
  const properties = { category, request_id: requestId, payload, ...event.properties, $geoip_disable: true };
  return {
    uuid: key,
    event: eventName,
    distinct_id: install ?? "unknown",
    timestamp: timestampUtc,
    properties,
  };
}

/** Long numbers keep their digits, except beside a key that would mislead the parser that keeps them. */
function textOf(forwarded: Forwarded): string | undefined {
  const plain = JSON.stringify(captureOf(forwarded, JSON.parse(forwarded.raw)));
  if (/"(isLosslessNumber|__proto__)":/.test(plain)) return plain;
  const exact = parse(forwarded.raw, null, { onDuplicateKey: ({ newValue }) => newValue });
  return stringify(captureOf(forwarded, exact as TelemetryEvent));
}

/** The body of a request to PostHog's `/batch/`. */
export function posthogBatch(apiKey: string, events: readonly Forwarded[]): string {
  return `{"api_key":${JSON.stringify(apiKey)},"batch":[${events.map(textOf).join()}]}`;
}
