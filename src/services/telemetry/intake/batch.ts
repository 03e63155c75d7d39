import { messageOf } from "../../../core/errors.ts";
import { splitJson } from "../../../formats/json-split.ts";
import { truncate } from "../../../formats/text.ts";
import { decodeText } from "../../../formats/text-file.ts";
import { BatchRefusal, envelopeSchema, firstFault, type IntakeCode, LIMITS } from "./contract.ts";

export interface Batch {
  readonly applicantId: string;
  /** As they were written, and not yet known to be JSON. */
  readonly events: readonly string[];
}

const PASSED = {
  depth: ["invalid_schema", `A batch may nest ${LIMITS.depth} levels deep.`],
  elements: ["too_many_events", `A batch may hold ${LIMITS.elements} events.`],
  values: ["payload_too_large", `An event may hold ${LIMITS.values} values.`],
  repeated: ["invalid_schema", "events is given twice."],
} as const satisfies Record<string, readonly [IntakeCode, string]>;

/** Turns a failure to read JSON into the contract's refusal. */
export function asJson<Result>(read: () => Result): Result {
  try {
    return read();
  } catch (error) {
    throw new BatchRefusal("invalid_json", `The body is not JSON: ${truncate(messageOf(error), 200)}`);
  }
}

export function readBatch(body: Buffer): Batch {
  const split = asJson(() => splitJson(decodeText(body, "body").text, "events", LIMITS));
  if (typeof split === "string") throw new BatchRefusal(PASSED[split][0], PASSED[split][1]);
  const { data, error } = envelopeSchema.safeParse(asJson(() => JSON.parse(split.rest)));
  if (error) throw new BatchRefusal("invalid_schema", truncate(firstFault(error), 200));
  if (split.elements.length === 0)
    throw new BatchRefusal("invalid_schema", "events must hold at least one event");
  return { applicantId: data.applicant_id, events: split.elements };
}
