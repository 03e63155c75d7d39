let serial = 0;

/** An event as RitsuLib sends it, unlike any other. */
export function event(applicantId: string, properties: object = {}, rest: object = {}) {
  return {
    schema: "ritsulib.telemetry.v1",
    applicantId,
    eventName: "session_start",
    requestId: "basic_usage",
    category: "BasicUsage",
    timestampUtc: new Date().toISOString().replace("Z", "1234+00:00"),
    properties: {
      anonymous_install_id: "install-a",
      session_id: "session-a",
      serial: ++serial,
      ...properties,
    },
    payload: {},
    ...rest,
  };
}

export function crash(applicantId: string, method: string, properties: object = {}, rest: object = {}) {
  const stack_trace = `   at Mod.${method}(Int32 count) in <local-path>:line ${serial}\n   at Game.Loop()`;
  const exception = {
    type: "System.InvalidOperationException",
    message: `Card ${serial} is missing`,
    stack_trace,
  };
  return event(applicantId, properties, {
    eventName: "exception",
    payload: { applicant_payload: { exception } },
    ...rest,
  });
}

/** An event that is given as text is sent as it stands. */
export function batch(applicant: string, events: (object | string)[]) {
  const texts = events.map((each) => (typeof each === "string" ? each : JSON.stringify(each)));
  return `{"schema":"ritsulib.telemetry.batch.v1","applicant_id":"${applicant}","events":[${texts}]}`;
}

export async function post(
  url: string,
  body: string | Buffer | ReadableStream,
  headers: Record<string, string> = {},
) {
  const response = await fetch(`${url}/v1/ingest`, {
    method: "POST",
    headers: { "content-type": "application/json; charset=utf-8", ...headers },
    body,
    duplex: "half",
  });
  return { status: response.status, body: await response.json(), headers: response.headers };
}
