import { spawn } from "node:child_process";
import { once } from "node:events";
import { expect } from "vitest";
import { packagePath } from "../../src/core/package.ts";
import { eventually } from "./eventually.ts";
import { type Scope, thisTest } from "./scope.ts";

interface Place {
  folder: string;
  variables?: Record<string, string>;
  scope?: Scope;
}

function spawnNode(
  script: string,
  args: string[],
  { folder, variables, scope = thisTest }: Place,
  input = "",
) {
  const child = spawn(process.execPath, [script, ...args], {
    cwd: folder,
    env: { PATH: process.env.PATH, ...variables },
  });
  const output = { stdout: "", stderr: "" };
  for (const name of ["stdout", "stderr"] as const) {
    child[name].setEncoding("utf8").on("data", (text) => {
      output[name] += text;
      if (process.env.LOG) process.stderr.write(text);
    });
  }
  child.stdin.on("error", () => undefined).end(input);
  const ended = once(child, "close").then(([code, signal]) => ({ code, signal, ...output }));
  const stop = (signal: NodeJS.Signals = "SIGTERM") => {
    child.kill(signal);
    child.kill("SIGCONT");
    return ended;
  };
  scope(() => stop());
  return {
    ...{ child, output, ended, stop },
    /** Waits until it has started, and returns its address. */
    async url() {
      await eventually(() => expect(output.stdout + output.stderr).toContain("listens on http"));
      return /listens on (http[^"\s]+)/.exec(output.stdout)?.[1] ?? "";
    },
  };
}

/** Starts the built `garrison` program. */
export function spawnCli(place: Place, args: string[], input?: string) {
  return spawnNode(packagePath("dist/src/cli/main.js"), args, place, input);
}

export function cli(place: Place, ...args: string[]) {
  return spawnCli(place, args).ended;
}

/** Runs Garrison until it reaches a point in an operation, such as `stop:after`, where it is killed or frozen. */
export function spawnToDieAt(place: Place, point: string, signal: NodeJS.Signals = "SIGKILL") {
  const variables = { ...place.variables, DIE_AT: point, DIE_OF: signal };
  return spawnNode(packagePath("test/support/killable-garrison.mjs"), [], { ...place, variables });
}
