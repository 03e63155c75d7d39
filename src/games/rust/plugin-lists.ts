import { z } from "zod";
import { unreadable } from "../game.ts";

export interface Plugin {
  /** Its file's name without `.cs`. Commands take this, with its case. */
  readonly name: string;
  readonly state: "loaded" | "unloaded" | "failed";
  /** Only a loaded plugin has a title, a version and an author. */
  readonly title?: string | undefined;
  readonly version?: string | undefined;
  readonly author?: string | undefined;
  /** Why it failed, in the framework's words. */
  readonly error?: string | undefined;
}

const OXIDE_PREFIX = /^\[Oxide\] \d\d:\d\d \[\w+\] /gm;
const OXIDE_LOADED = /^"(.*)" \(([\d.]+)\) by (.*?)(?: \([\d.,]+s(?: \/ [^()]*)?\))? - (\w+)\.cs$/;
const OXIDE_OTHER = /^(\w+) - (.*)$/s;

/** Oxide puts a time before each line unless it is in its minimalist mode. */
export function withoutLogPrefix(text: string): string {
  return text.replace(OXIDE_PREFIX, "").replaceAll("\r\n", "\n").trim();
}

function oxidePlugin(entry: string): Plugin[] {
  const [, title, version, author, file] = OXIDE_LOADED.exec(entry) ?? [];
  if (file) return [{ name: file, state: "loaded", title, version, author }];
  const [, name, status] = OXIDE_OTHER.exec(entry) ?? [];
  if (!name) return [];
  return [status === "Unloaded" ? { name, state: "unloaded" } : { name, state: "failed", error: status }];
}

/** A compiler's text may take several lines, so entries are split at their numbers. */
export function parseOxidePlugins(reply: string): Plugin[] {
  const text = withoutLogPrefix(reply);
  if (text.startsWith("No plugins are currently available")) return [];
  if (!/^Listing \d+ plugins?:/.test(text)) throw unreadable("list of plugins");
  return text
    .split(/\n +\d{2,} /)
    .slice(1)
    .flatMap((entry) => oxidePlugin(entry.trim()));
}

const carbonVersion = z.union([
  z.string(),
  z
    .object({ Major: z.number(), Minor: z.number(), Patch: z.number() })
    .transform(({ Major, Minor, Patch }) => `${Major}.${Minor}.${Patch}`),
]);

const carbonPlugin = z.object({
  Name: z.string(),
  Title: z.string().nullish(),
  Author: z.string().nullish(),
  Version: carbonVersion,
  FileName: z.string().nullish(),
});

const carbonError = z.object({ Message: z.string(), Line: z.number(), Column: z.number() });

const carbonList = z.object({
  Plugins: z.array(z.object({ IsCoreMod: z.boolean().nullish(), Plugins: z.array(carbonPlugin) })),
  Unloaded: z.array(z.string()).default([]),
  Failed: z.array(z.object({ File: z.string(), Errors: z.array(carbonError).nullish() })).default([]),
});

function nameIn(path: string): string {
  return path.replace(/^.*[\\/]/s, "").replace(/\.cs(zip)?$/i, "");
}

function readCarbonList(reply: string): z.infer<typeof carbonList> {
  try {
    return carbonList.parse(JSON.parse(reply));
  } catch {
    throw unreadable("list of plugins");
  }
}

/** Carbon can list one file twice. Loaded counts before failed, and failed before unloaded. */
export function parseCarbonPlugins(reply: string): Plugin[] {
  const { Plugins, Unloaded, Failed } = readCarbonList(reply);
  const loaded = Plugins.flatMap((each) => (each.IsCoreMod ? [] : each.Plugins)).map(
    ({ Name, Title, Author, Version, FileName }): Plugin => ({
      name: nameIn(FileName || Name),
      state: "loaded",
      title: Title ?? Name,
      version: Version.replace(/^v/, ""),
      author: Author ?? undefined,
    }),
  );
  const failed = Failed.map(
    ({ File, Errors }): Plugin => ({
      name: nameIn(File),
      state: "failed",
      error: Errors?.map(({ Message, Line, Column }) => `${Message} (line ${Line}:${Column})`).join("\n"),
    }),
  );
  const unloaded = Unloaded.map((path): Plugin => ({ name: nameIn(path), state: "unloaded" }));
  const all = [...loaded, ...failed, ...unloaded];
  return all.filter((plugin) => all.find(({ name }) => name === plugin.name) === plugin);
}
