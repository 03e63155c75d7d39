import { writeFile } from "node:fs/promises";
import { join } from "node:path";
import type { Addon } from "../../src/addons/api.ts";
import type { TomlTable } from "../../src/formats/toml/parse.ts";
import { installGarrison } from "./garrison.ts";
import { type Scope, thisTest } from "./scope.ts";

const declared: unknown[] = [];
Object.assign(globalThis, { declaredAddons: declared });

/** An installation whose config names real modules, each of which exports an add-on that a test declared. */
export async function installWithAddons(
  addons: Addon<never>[],
  config: TomlTable = {},
  scope: Scope = thisTest,
) {
  const paths = addons.map((_, index) => `./addon-${index}.mjs`);
  const installation = await installGarrison(
    { ...config, addons: [...paths, ...((config.addons ?? []) as string[])] },
    scope,
  );
  for (const [index, path] of paths.entries()) {
    const source = `export default globalThis.declaredAddons[${declared.push(addons[index]) - 1}];`;
    await writeFile(join(installation.folder, path), source);
  }
  return installation;
}
