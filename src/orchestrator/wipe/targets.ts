import { foldersOf } from "../../games/rust/framework.ts";
import { kindOf } from "../../games/rust/save-files.ts";
import type { Site } from "../changeover/site.ts";
import type { WipeSpec } from "./spec.ts";

export interface Targets {
  readonly going: readonly { readonly path: string; readonly size: number }[];
  /** Things that staff should know, such as files of an unknown kind. */
  readonly warnings: readonly string[];
}

/** The framework keeps its groups and permissions among the plugins' data. Only their own names clear them. */
const FRAMEWORK_DATA = /^oxide\.[\w.]+$/i;

/** By search, since a regular expression with many stars can take for ever. */
function matchesName(pattern: string, name: string): boolean {
  const [first = "", ...rest] = pattern.split("*");
  const last = rest.pop();
  if (last === undefined) return name === first;
  let from = first.length;
  for (const part of rest) {
    const found = name.indexOf(part, from);
    if (found < 0) return false;
    from = found + part.length;
  }
  return name.startsWith(first) && name.slice(from).endsWith(last);
}

/** A pattern that matches a folder matches all that is in it. */
export function matchesDataPath(pattern: string, path: string): boolean {
  if (FRAMEWORK_DATA.test(path)) return pattern === path;
  const [parts, names] = [pattern.split(/[/\\]/).filter(Boolean), path.split("/")];
  return parts.length <= names.length && parts.every((part, index) => matchesName(part, names[index] ?? ""));
}

async function pluginData({ toolbox }: Site, patterns: readonly string[]): Promise<Targets> {
  const going: { path: string; size: number }[] = [];
  const unmatched = new Set(patterns);
  for (const folder of patterns.length > 0 ? [foldersOf("oxide").data, foldersOf("carbon").data] : []) {
    for (const { path, size } of await toolbox.walk(folder)) {
      const matching = patterns.filter((pattern) => matchesDataPath(pattern, path));
      for (const pattern of matching) unmatched.delete(pattern);
      if (matching.length > 0) going.push({ path: `${folder}/${path}`, size });
    }
  }
  return {
    going,
    warnings: unmatched.size > 0 ? [`No plugin data matches ${[...unmatched].join(", ")}.`] : [],
  };
}

/** The files that a wipe would set aside now. */
export async function targetsOf(site: Site, { clears, dataFiles }: WipeSpec): Promise<Targets> {
  const found = (await site.files.list(site.identity))
    .filter(({ kind }) => kind === "file")
    .map(({ name, size }) => ({ name, size, path: `${site.identity}/${name}`, kind: kindOf(name) }));
  const going = found.filter(({ kind }) => kind !== "kept" && kind !== "unknown" && clears[kind]);
  const unknown = found.filter(({ kind }) => kind === "unknown").map(({ name }) => name);
  const data = await pluginData(site, clears.pluginData ? dataFiles : []);
  const lacking = (["world", "blueprints"] as const).filter(
    (kind) => clears[kind] && !going.some((file) => file.kind === kind),
  );
  return {
    going: [...going.map(({ path, size }) => ({ path, size })), ...data.going],
    warnings: [
      ...(unknown.length > 0 ? [`Kept, because their kind is unknown: ${unknown.join(", ")}.`] : []),
      ...lacking.map((kind) => `${site.identity} holds no ${kind} to clear.`),
      ...data.warnings,
    ],
  };
}
