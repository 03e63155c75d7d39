import { rm } from "node:fs/promises";
import { afterAll, onTestFinished } from "vitest";
import { throwawayFolder } from "../../src/cli/demo/stage.ts";

/** Takes the clean-up for something that was started. Clean-ups run in reverse. */
export type Scope = (cleanUp: () => unknown) => void;

/** Lasts until the running test ends. */
export const thisTest: Scope = (cleanUp) =>
  onTestFinished(async () => {
    await cleanUp();
  });

/** Lasts until the file or `describe` in which it is called ends. For what `beforeAll` starts. */
export function thisSuite(): Scope {
  const cleanUps: (() => unknown)[] = [];
  afterAll(async () => {
    for (const cleanUp of cleanUps.reverse()) await cleanUp();
  });
  return (cleanUp) => cleanUps.push(cleanUp);
}

export async function tempFolder(scope: Scope = thisTest) {
  const folder = await throwawayFolder("garrison-test-");
  scope(() => rm(folder, { recursive: true, force: true, maxRetries: 5 }));
  return folder;
}
