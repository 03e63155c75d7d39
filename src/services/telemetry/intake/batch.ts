import { messageOf } from "../../../core/errors.ts";
import { forEachPaced } from "../../../core/pace.ts";
import type { Interest } from "../../../formats/json-skim/interest.ts";
import { JsonSkimmer, LimitPassed, type Skimmed } from "../../../formats/json-skim/skimmer.ts";
import { truncate } from "../../../formats/text.ts";
import { toUtf8 } from "../../../formats/text-file.ts";
import { BatchRefusal, envelopeSchema, firstFault, LIMITS } from "./contract.ts";

export interface Batch<Sender> {
  readonly sender: Sender;
  readonly events: readonly Skimmed[];
}

const ENVELOPE_NAMES = Object.keys(envelopeSchema.shape).length;
/** Past this many beside its events, an envelope is not read on to see whether it is JSON. */
const ENVELOPE_VALUES = 1000;

function refusalFor(error: unknown): BatchRefusal {
  if (error instanceof BatchRefusal) return error;
  if (!(error instanceof LimitPassed))
    return new BatchRefusal("invalid_json", `The body is not JSON: ${truncate(messageOf(error), 200)}`);
  return new BatchRefusal(
    "invalid_schema",
    error.limit === "depth"
      ? `A batch may nest ${LIMITS.depth} levels deep.`
      : "A batch is an object with schema, applicant_id and events.",
  );
}

async function readEvents(skimmer: JsonSkimmer, interest: Interest): Promise<Skimmed[]> {
  const events: Skimmed[] = [];
  await forEachPaced(skimmer.elements(interest, LIMITS.values), (event) => {
    if (events.push(event) > LIMITS.events)
      throw new BatchRefusal("too_many_events", `A batch may hold ${LIMITS.events} events.`);
  }).catch((error: unknown) => {
    if (error instanceof LimitPassed && error.limit === "values")
      throw new BatchRefusal("payload_too_large", `An event may hold ${LIMITS.values} values.`);
    throw error;
  });
  if (events.length === 0) throw new BatchRefusal("invalid_schema", "events must hold at least one event");
  return events;
}

function applicantIn(envelope: unknown): string {
  const { data, error } = envelopeSchema.safeParse(envelope);
  if (error) throw new BatchRefusal("invalid_schema", truncate(firstFault(error), 200));
  return data.applicant_id;
}

async function read<Sender>(
  skimmer: JsonSkimmer,
  interest: Interest,
  admit: (id: string) => Sender,
): Promise<Batch<Sender>> {
  const members = new Map<string, unknown>();
  let batch: Batch<Sender> | undefined;
  let postponed = skimmer;
  const other = skimmer.ahead() === "object" ? undefined : skimmer.skim("scalar");
  for (const name of other ? [] : skimmer.names()) {
    if (members.has(name)) throw new BatchRefusal("invalid_schema", `${truncate(name, 100)} is given twice.`);
    const holdsEvents = name === "events" && skimmer.ahead() === "array";
    members.set(name, holdsEvents ? [] : skimmer.skim("scalar").value);
    if (!holdsEvents) continue;
    // RitsuLib puts the events last, which spares a pass over them.
    const { data } = envelopeSchema.safeParse(Object.fromEntries(members));
    if (data) batch = { sender: admit(data.applicant_id), events: await readEvents(skimmer, interest) };
    else postponed = skimmer.postpone();
  }
  skimmer.expectEnd();
  if (batch && members.size === ENVELOPE_NAMES) return batch;
  const id = applicantIn(other ? other.value : Object.fromEntries(members));
  return { sender: admit(id), events: await readEvents(postponed, interest) };
}

/** `interest` is what is built of each event. None is read until `admit`, which may refuse, has taken the applicant's id. */
export async function readBatch<Sender>(
  body: Buffer,
  interest: Interest,
  admit: (id: string) => Sender,
): Promise<Batch<Sender>> {
  try {
    return await read(
      new JsonSkimmer(toUtf8(body, "body"), { ...LIMITS, values: ENVELOPE_VALUES }),
      interest,
      admit,
    );
  } catch (error) {
    throw refusalFor(error);
  }
}
