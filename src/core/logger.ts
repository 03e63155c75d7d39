import { type DestinationStream, type Logger, pino } from "pino";
import pretty from "pino-pretty";
import type { Secrets } from "./secrets.ts";

export type { Logger };

export const LOG_LEVELS = ["trace", "debug", "info", "warn", "error", "fatal", "silent"] as const;
export type LogLevel = (typeof LOG_LEVELS)[number];

/** Readable lines on a terminal, JSON lines anywhere else. Secrets are masked in both. */
export function createLogger(level: LogLevel, secrets: Secrets, destination?: DestinationStream): Logger {
  const stream =
    destination ??
    (process.stdout.isTTY ? pretty({ sync: true, singleLine: true }) : pino.destination({ sync: true }));
  return pino({ level, base: undefined }, { write: (line) => stream.write(secrets.redact(line)) });
}
