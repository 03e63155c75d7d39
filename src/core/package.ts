import { readFileSync } from "node:fs";
import { createRequire } from "node:module";
import { dirname, join } from "node:path";

const manifest = createRequire(import.meta.url).resolve("garrison/package.json");

export const VERSION: string = JSON.parse(readFileSync(manifest, "utf8")).version;

/** A file that ships with Garrison, found the same way from the sources, the build and an installed copy. */
export function packagePath(...segments: string[]): string {
  return join(dirname(manifest), ...segments);
}
