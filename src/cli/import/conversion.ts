import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { JsonValue } from "../../formats/json/node.ts";
import type { TomlValue } from "../../formats/toml/parse.ts";
import type { WipeWishes } from "../../orchestrator/wipe/spec.ts";

/** The server that another tool's settings are meant for. */
export interface Target {
  readonly id: string;
  readonly hasHost: boolean;
  readonly hasForceWipe: boolean;
  readonly timezone: string;
  readonly now: Date;
}

export interface Tool {
  readonly name: string;
  /** Keys of which its config has at least one, and no other file has any. */
  readonly hallmarks: readonly string[];
  convert(conversion: Conversion): void;
}

export function refuse(why: string): never {
  throw new Refusal("invalid_input", why);
}

export function asText(value: JsonValue): string {
  if (typeof value === "object" || typeof value === "boolean") refuse("It must be text.");
  return String(value).trim();
}

/** The plugins' JSON reader also takes a flag or a number that is written as text. */
export function asFlag(value: JsonValue): boolean {
  const word = typeof value === "object" ? "" : String(value).trim().toLowerCase();
  return word === "true" || (word === "false" ? false : refuse("It must be true or false."));
}

export function asWhole(value: JsonValue, least = 0, most = 1_000_000): number {
  const number = typeof value !== "object" && /^\d+$/.test(String(value).trim()) ? Number(value) : -1;
  return number >= least && number <= most
    ? number
    : refuse(`It must be a whole number from ${least} to ${most}.`);
}

export function asList(value: JsonValue): JsonValue[] {
  return Array.isArray(value) ? value : refuse("It must be a list.");
}

/** One file on its way into Garrison. Each of its keys ends up either carried or left, with the reason. */
export class Conversion {
  readonly settings: { readonly path: readonly string[]; readonly value: TomlValue }[] = [];
  /** Secrets, for `.env`. */
  readonly variables: Record<string, string> = {};
  nextWipe: WipeWishes = {};
  wipeDate: Date | undefined;
  readonly #fates = new Map<string, string | undefined>();

  constructor(
    private readonly values: Readonly<Record<string, JsonValue>>,
    readonly target: Target,
  ) {}

  /** The keys that were not carried over, by the reason. */
  get left(): Map<string, string[]> {
    const groups = new Map<string, string[]>();
    for (const key of Object.keys(this.values)) {
      const why = this.#fates.has(key) ? this.#fates.get(key) : "Garrison does not know it.";
      if (why) groups.set(why, [...(groups.get(why) ?? []), key]);
    }
    return groups;
  }

  /** Runs `use` unless the key is missing or empty. A refusal from it leaves the key behind, for that reason. */
  take<Result>(name: string, use: (value: JsonValue) => Result): Result | undefined {
    const key = this.#keyFor(name);
    if (key === undefined) return undefined;
    try {
      const value = this.values[key] ?? "";
      if (typeof value === "string" && value.trim() === "") refuse("It is empty.");
      this.#fates.set(key, undefined);
      return use(value);
    } catch (error) {
      if (!isRefusal(error)) throw error;
      this.#fates.set(key, error.message);
      return undefined;
    }
  }

  leave(why: string, ...names: string[]): void {
    for (const name of names) this.take(name, () => refuse(why));
  }

  /** Sets a key of the server, such as `updates.auto`. */
  set(dotted: string, value: TomlValue): void {
    // Text from the other tool must not be read as a variable.
    const literal = typeof value === "string" ? value.replace(/\$\{\w+\}/g, "$$$&") : value;
    this.settings.push({ path: ["servers", this.target.id, ...dotted.split(".")], value: literal });
  }

  setSecret(path: readonly string[], variable: string, value: string): void {
    this.variables[variable] = value;
    this.settings.push({ path, value: `\${${variable}}` });
  }

  /** Plugins read their keys in any case, and of two they take the last. */
  #keyFor(name: string): string | undefined {
    return Object.keys(this.values).findLast((key) => key.trim().toLowerCase() === name.toLowerCase());
  }
}
