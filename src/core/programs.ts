import { type SpawnOptions, spawn } from "node:child_process";
import { MINUTE } from "./clock.ts";
import { codeOf, messageOf } from "./errors.ts";

export interface ProgramResult {
  /** Null if the program could not be started, or was ended by a signal or the time-out. */
  readonly exitCode: number | null;
  readonly stdout: string;
  readonly stderr: string;
}

export type RunProgram = (
  file: string,
  args: readonly string[],
  options?: SpawnOptions,
) => Promise<ProgramResult>;

/** A program that leaves a daemon behind hands it the pipes, which then never close. */
const DRAIN_MS = 200;

/** Runs a program without a shell, so arguments stay arguments. Failure is a result, not an exception. */
export const runProgram: RunProgram = (file, args, options) =>
  new Promise((resolve) => {
    const output = { stdout: "", stderr: "" };
    const child = spawn(file, args, {
      timeout: MINUTE,
      windowsHide: true,
      ...options,
      stdio: ["ignore", "pipe", "pipe"],
    });
    const finish = (exitCode: number | null): void => {
      child.stdout.destroy();
      child.stderr.destroy();
      resolve({ exitCode, ...output });
    };
    for (const name of ["stdout", "stderr"] as const) {
      child[name].setEncoding("utf8").on("data", (text: string) => {
        output[name] += text;
      });
    }
    child.on("error", (error) => {
      output.stderr = codeOf(error) === "ENOENT" ? `${file} was not found` : messageOf(error);
      finish(null);
    });
    // The extra turn of the event loop lets output that is already waiting be read first.
    child.on("exit", (exitCode) => setTimeout(() => setImmediate(finish, exitCode), DRAIN_MS).unref());
    child.on("close", (exitCode) => finish(exitCode !== null && exitCode < 0 ? null : exitCode));
  });

/** The last lines that a failed program printed, for an error message. */
export function complaintOf({ stdout, stderr, exitCode }: ProgramResult): string {
  const text = (stderr.trim() || stdout.trim()).split("\n").slice(-4).join(" ");
  return text || (exitCode === null ? "it did not finish" : `exit code ${exitCode}`);
}
