// The baseline: Fastify, and one insert of each request's events, with no check, no look for repeats and no figures.
import { fastify } from "fastify";
import postgres from "postgres";

const sql = postgres(process.argv[2] ?? "", { max: 10 });
const app = fastify();
app.post<{ Body: { events: postgres.JSONValue[] } }>("/v1/ingest", async ({ body: { events } }) => {
  await sql`insert into bare_events (event) select jsonb_array_elements(${sql.json(events)})`;
  return { ok: true, accepted: events.length };
});
console.log(await app.listen({ host: "127.0.0.1", port: 0 }));
