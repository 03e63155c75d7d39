import { mkdirSync, writeFileSync } from "node:fs";
import { dirname, join } from "node:path";
import { type Framework, foldersOf } from "../../games/rust/framework.ts";

/** What a practice plugin does. It travels in a comment of its source, in place of code. */
export interface Behaviour {
  /** The text of its default config. On loading, it adds the top-level keys that the file lacks. */
  readonly config?: string;
  /** Top-level numbers of its config that it caps on loading. */
  readonly caps?: Readonly<Record<string, number>>;
  /** Top-level numbers of its config that make it fail to start when they are 0. */
  readonly divisors?: readonly string[];
  /** It throws away a config whose `Version` is not that of its default. */
  readonly resetsConfig?: boolean;
  /** Files in the data folder that it holds in memory, and writes back when it is unloaded. */
  readonly data?: readonly string[];
  /** Its English messages. */
  readonly messages?: Readonly<Record<string, string>>;
  readonly permissions?: readonly string[];
}

export interface PluginSpec extends Behaviour {
  /** Its file and class name. */
  readonly name: string;
  readonly title?: string;
  readonly author?: string;
  readonly version?: string;
  /** Makes it fail to compile, with this text. */
  readonly error?: string;
}

export interface CompiledPlugin extends Behaviour {
  readonly name: string;
  readonly title: string;
  readonly author: string;
  readonly version: string;
}

export interface CompileError {
  readonly message: string;
  readonly line: number;
}

export function pluginSource(spec: PluginSpec): string {
  const { name, title = name, author = "Garrison", version = "1.0.0", error, ...behaviour } = spec;
  return [
    `// practice: ${JSON.stringify(behaviour)}`,
    "namespace Oxide.Plugins",
    "{",
    `    [Info("${title}", "${author}", "${version}")]`,
    `    public class ${name} : RustPlugin`,
    "    {",
    ...(error === undefined ? [] : [`#error ${error}`]),
    "    }",
    "}",
    "",
  ].join("\n");
}

export function writeIn(directory: string, path: string, text: string | Buffer): void {
  mkdirSync(dirname(join(directory, path)), { recursive: true });
  writeFileSync(join(directory, path), text);
}

/** Puts a plugin's file in a server's folder. The server loads it at its next boot, or when told to. */
export function installPlugin(directory: string, framework: Framework, spec: PluginSpec): void {
  writeIn(directory, `${foldersOf(framework).plugins}/${spec.name}.cs`, pluginSource(spec));
}

/** Stands in for the C# compiler. Any source with an `[Info]` and no `#error` passes. */
export function compile(name: string, source: string): CompiledPlugin | CompileError {
  const lines = source.split(/\r?\n/);
  const broken = lines.findIndex((line) => line.startsWith("#error "));
  if (broken >= 0) return { message: lines[broken]?.slice("#error ".length) ?? "", line: broken + 1 };
  const [, title, author, version] = /\[Info\("(.*?)", *"(.*?)", *"(.*?)"/.exec(source) ?? [];
  if (!title || !author || !version) return { message: "The plugin has no Info attribute", line: 1 };
  const behaviour: Behaviour = JSON.parse(/^\/\/ practice: (.*)$/m.exec(source)?.[1] ?? "{}");
  return { ...behaviour, name, title, author, version };
}
