import { readFileSync } from "node:fs";
import { expect, test } from "vitest";
import { REFERENCES, withReference } from "../../scripts/references.ts";
import { packagePath } from "../../src/core/package.ts";

test.each(Object.entries(REFERENCES))("%s is what npm run docs would write", (path, reference) => {
  const page = readFileSync(packagePath(path), "utf8");
  expect(page).toBe(withReference(page, reference()));
});
