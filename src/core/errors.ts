import { randomBytes } from "node:crypto";
import { english, type Phrase, phrase } from "../messages/words.ts";
import type { Logger } from "./logger.ts";

export function messageOf(error: unknown): string {
  if (!(error instanceof Error)) return String(error);
  // A refused connection to a name with several addresses is an AggregateError with no message.
  return error.message || codeOf(error) || error.name;
}

/** The `code` of a system, driver or API error, looked for through its causes. */
export function codeOf(error: unknown): string | undefined {
  if (!(error instanceof Error)) return undefined;
  if ("code" in error && error.code !== undefined) return String(error.code);
  // DBOS keeps its cause under another name.
  return codeOf(error.cause ?? ("error" in error ? error.error : undefined));
}

/** For `.catch()`: a file that is not there is `undefined`, and any other failure is still one. */
export function ifMissing(error: unknown): undefined {
  if (codeOf(error) === "ENOENT") return undefined;
  throw error;
}

/** Logs an error that nobody planned for. Returns what to tell the user, who never sees the error itself. */
export function unexpected(log: Logger, error: unknown, during: string): Phrase {
  const reference = randomBytes(4).toString("hex");
  log.error({ err: error, reference }, `${during} failed`);
  return phrase("faultUnexpected", { reference });
}

/** As `unexpected`, for staff and scripts. */
export function reportUnexpected(log: Logger, error: unknown, during: string): string {
  return unexpected(log, error, during)(english);
}
