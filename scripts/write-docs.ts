import { readFile, writeFile } from "node:fs/promises";
import { packagePath } from "../src/core/package.ts";
import { REFERENCES, withReference } from "./references.ts";

for (const [page, reference] of Object.entries(REFERENCES)) {
  await writeFile(packagePath(page), withReference(await readFile(packagePath(page), "utf8"), reference()));
}
