import { createLogger } from "../../src/core/logger.ts";
import { Secrets } from "../../src/core/secrets.ts";

/** A logger whose lines a test can read. With LOG=1 they are printed too. */
export function capturedLog(secrets = new Secrets()) {
  const lines: string[] = [];
  const write = (line: string) => {
    lines.push(line);
    if (process.env.LOG) process.stderr.write(line);
  };
  return { log: createLogger("info", secrets, { write }), logged: () => lines.join("") };
}
