import { sql } from "drizzle-orm";
import { Counter, Gauge, Histogram, Registry } from "prom-client";
import type { Lease } from "../../cluster/lease.ts";
import { SECOND } from "../../core/clock.ts";
import type { Db } from "../../db/database.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import type { Operations } from "../../orchestrator/operations.ts";
import type { Intake } from "../telemetry/intake/intake.ts";

interface MetricsDeps {
  readonly db: Db;
  readonly lease: Lease;
  readonly fleet: Fleet;
  readonly operations: Operations;
  readonly intake: Intake;
}

const QUICK = [0.005, 0.025, 0.1, 0.25, 1, 3, 10];
const SLOW = [10, 30, 60, 300, 900, 1800, 3600];

/** The gauges that are counted in the database: a name, what it means, and how to count it. */
const QUEUES = [
  [
    "operations_running",
    "Operations that are under way.",
    "count(*) from operations where status = 'running'",
  ],
  ["outbox_pending", "Messages that Discord has yet to take.", "count(*) from outbox where pending"],
  [
    "telemetry_backlog",
    "Events that are stored and not yet rolled up.",
    "sum(events) from telemetry_backlog",
  ],
  [
    "telemetry_forwarding_pending",
    "Events that PostHog has yet to take.",
    "count(*) from telemetry_forwarding",
  ],
] as const;

/** Under the names that stock dashboards read. */
const MEMORY = [
  ["process_resident_memory_bytes", "The memory of this process.", "rss"],
  ["nodejs_heap_size_used_bytes", "The JavaScript heap that is in use.", "heapUsed"],
] as const;

const OF_SERVERS: readonly [name: string, help: string, read: (server: GameServer) => number | undefined][] =
  [
    ["server_up", "Whether the game's console answers.", ({ rcon }) => Number(rcon.state === "online")],
    ["server_players", "Players at the last heartbeat.", ({ game }) => game.lastInfo?.players],
    [
      "server_uptime_seconds",
      "The game's uptime at the last heartbeat.",
      ({ game }) => game.lastInfo?.uptimeSeconds,
    ],
  ];

/** What Prometheus reads. Counters are this node's own, and only the leader reports on servers. */
export class Metrics {
  readonly #registry = new Registry();
  readonly #commands = this.#histogram(
    "command_duration_seconds",
    "Commands and buttons.",
    ["command", "outcome"],
    QUICK,
  );
  readonly #batches = this.#histogram("ingest_duration_seconds", "Telemetry batches.", ["outcome"], QUICK);

  constructor(private readonly deps: MetricsDeps) {
    const finished = this.#histogram(
      "operation_duration_seconds",
      "Operations that ended.",
      ["kind", "status"],
      SLOW,
    );
    deps.operations.events.on("finished", ({ kind, status, startedAt, finishedAt }) =>
      finished.observe({ kind, status }, (Number(finishedAt) - Number(startedAt)) / SECOND),
    );
    const events = new Counter({
      name: "garrison_ingest_events_total",
      help: "Telemetry events in acknowledged batches, resent ones included.",
      labelNames: ["applicant", "outcome"],
      registers: [this.#registry],
    });
    deps.intake.events.on("received", ({ applicant, accepted, rejected }) => {
      events.inc({ applicant, outcome: "accepted" }, accepted);
      if (rejected > 0) events.inc({ applicant, outcome: "rejected" }, rejected);
    });
  }

  commandHandled(command: string, outcome: string, ms: number): void {
    this.#commands.observe({ command, outcome }, ms / SECOND);
  }

  batchHandled(outcome: string, ms: number): void {
    this.#batches.observe({ outcome }, ms / SECOND);
  }

  /** In Prometheus's text format. With the database away, its gauges are left out. */
  async read(): Promise<string> {
    const { db, lease, fleet } = this.deps;
    const now = new Registry();
    const gauge = (name: string, help: string, ...labelNames: string[]): Gauge =>
      new Gauge({ name: `garrison_${name}`, help, labelNames, registers: [now] });
    const counts = QUEUES.map(([name, , count]) => `(select ${count}) as ${name}`);
    const [queues] = await db.execute(sql.raw(`select ${counts.join(", ")}`)).catch(() => []);
    gauge("leader", "Whether this node leads.", "node").set({ node: lease.node }, Number(lease.held));
    gauge("database_up", "Whether Postgres answers.").set(Number(queues !== undefined));
    const memory = process.memoryUsage();
    for (const [name, help, kind] of MEMORY) new Gauge({ name, help, registers: [now] }).set(memory[kind]);
    for (const [name, help] of queues ? QUEUES : []) gauge(name, help).set(Number(queues?.[name]));
    for (const [name, help, read] of lease.held ? OF_SERVERS : []) {
      const each = gauge(name, help, "server");
      for (const server of fleet.all) {
        const value = read(server);
        if (value !== undefined) each.set({ server: server.id }, value);
      }
    }
    return Registry.merge([now, this.#registry]).metrics();
  }

  #histogram(name: string, help: string, labelNames: string[], buckets: number[]): Histogram {
    return new Histogram({
      name: `garrison_${name}`,
      help,
      labelNames,
      buckets,
      registers: [this.#registry],
    });
  }
}
