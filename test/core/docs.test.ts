import { existsSync, readdirSync, readFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { expect, test } from "vitest";
import { REFERENCES, withReference } from "../../scripts/references.ts";
import { packagePath } from "../../src/core/package.ts";

test.each(Object.entries(REFERENCES))("%s is what npm run docs would write", (path, reference) => {
  const page = readFileSync(packagePath(path), "utf8");
  expect(page).toBe(withReference(page, reference()));
});

const PAGES = [
  "README.md",
  ...readdirSync(packagePath("docs")).flatMap((name) => (name.endsWith(".md") ? `docs/${name}` : [])),
];

function anchorsIn(path: string) {
  const headings = readFileSync(path, "utf8").match(/(?<=^#+ ).*/gm) ?? [];
  return headings.map((heading) =>
    heading
      .toLowerCase()
      .replace(/[^\w -]/g, "")
      .replaceAll(" ", "-"),
  );
}

test("every link within the manual leads somewhere, and the README leads to every page", () => {
  const links = PAGES.flatMap((page) =>
    Array.from(
      readFileSync(packagePath(page), "utf8").matchAll(/\]\(([\w./-]*)(?:#([\w-]+))?\)/g),
      ([, file, anchor]) => ({
        page,
        target: file ? join(dirname(page), file) : page,
        anchor,
      }),
    ),
  );
  const broken = links.filter(
    ({ target, anchor }) =>
      !existsSync(packagePath(target)) || (anchor && !anchorsIn(packagePath(target)).includes(anchor)),
  );
  expect(broken).toEqual([]);
  expect(
    PAGES.slice(1).filter((page) => !links.some((link) => link.page === "README.md" && link.target === page)),
  ).toEqual([]);
});
