import { existsSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { type Framework, foldersOf } from "../../games/rust/framework.ts";
import { type CompiledPlugin, writeIn } from "./source.ts";

type Settings = Record<string, unknown>;

function readIn(directory: string, path: string): Buffer | undefined {
  return existsSync(join(directory, path)) ? readFileSync(join(directory, path)) : undefined;
}

function parse(file: Buffer | string): Settings {
  return JSON.parse(String(file).replace(/^\uFEFF/, ""));
}

/** The file as the plugin leaves it: untouched, unless the plugin has something to add or to mend. */
function settled(saved: Buffer | undefined, defaults: string, plugin: Partial<CompiledPlugin>): Buffer {
  if (!saved) return Buffer.from(defaults);
  const [found, wanted] = [parse(saved), parse(defaults)];
  if (plugin.resetsConfig && found.Version !== wanted.Version) return Buffer.from(defaults);
  if (plugin.divisors?.some((key) => found[key] === 0)) throw new Error("Attempted to divide by zero.");
  const capped = Object.entries(plugin.caps ?? {}).filter(([key, most]) => Number(found[key]) > most);
  const mended = [...Object.entries(wanted).filter(([key]) => !(key in found)), ...capped];
  if (mended.length === 0) return saved;
  return Buffer.from(JSON.stringify({ ...found, ...Object.fromEntries(mended) }, null, 2));
}

/** Reads and writes a plugin's files as it starts. Returns those that it will write again when it is unloaded. */
export function startUp(
  directory: string,
  framework: Framework,
  plugin: CompiledPlugin,
): Map<string, Buffer> {
  const folders = foldersOf(framework);
  const held = new Map<string, Buffer>();
  if (plugin.config !== undefined) {
    const path = `${folders.config}/${plugin.name}.json`;
    const config = settled(readIn(directory, path), plugin.config, plugin);
    writeIn(directory, path, config);
    held.set(path, config);
  }
  if (plugin.messages) {
    const path = `${folders.lang}/en/${plugin.name}.json`;
    writeIn(directory, path, settled(readIn(directory, path), JSON.stringify(plugin.messages, null, 2), {}));
  }
  for (const file of plugin.data ?? []) {
    const data = readIn(directory, `${folders.data}/${file}`);
    if (data) held.set(`${folders.data}/${file}`, data);
  }
  return held;
}
