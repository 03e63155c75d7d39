import { type DestinationStream, type LogFn, type Logger, pino, stdSerializers } from "pino";
import pretty from "pino-pretty";
import { codeOf } from "./errors.ts";
import type { Secrets } from "./secrets.ts";

export type { Logger };

export const LOG_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "silent"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

const REPEAT_PAUSE_MS = 30_000;

/** Drizzle's error quotes the query's parameters, which may be megabytes of chat and addresses. */
function describeError(error: unknown): unknown {
  if (error instanceof Error && "query" in error && "params" in error && error.cause instanceof Error)
    return { ...stdSerializers.err(error.cause), query: String(error.query).trim().slice(0, 200) };
  return error instanceof Error ? stdSerializers.err(error) : error;
}

/** An outage fails the same work on every server, again and again. One line of it now and then is enough. */
function withoutRepeats(): (this: Logger, args: Parameters<LogFn>, write: LogFn) => void {
  const seen = new Set<string>();
  let since = 0;
  return function (args, write) {
    const { err, reference } = Object(args[0]) as { err?: unknown; reference?: string };
    const code = codeOf(err);
    if (code !== undefined && reference === undefined) {
      if (performance.now() - since > REPEAT_PAUSE_MS) seen.clear();
      if (seen.size === 0) since = performance.now();
      if (seen.has(`${code} ${args[1]}`)) return;
      seen.add(`${code} ${args[1]}`);
    }
    write.apply(this, args);
  };
}

/** Readable lines on a terminal, JSON lines anywhere else. Secrets are masked in both. */
export function createLogger(level: LogLevel, secrets: Secrets, destination?: DestinationStream): Logger {
  const stream =
    destination ??
    (process.stdout.isTTY ? pretty({ sync: true, singleLine: true }) : pino.destination({ sync: true }));
  const options = {
    level,
    base: undefined,
    serializers: { err: describeError },
    hooks: { logMethod: withoutRepeats() },
  };
  return pino(options, { write: (line) => stream.write(secrets.redact(line)) });
}
