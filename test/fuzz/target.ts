import { isRefusal } from "../../src/core/refusal.ts";
import { TomlSyntaxError } from "../../src/formats/toml/parse.ts";
import { BatchRefusal } from "../../src/services/telemetry/intake/contract.ts";

export interface Target {
  /** The most characters that can reach it, up to what a fuzzer can try many times. */
  longest: number;
  parse(text: string): unknown;
  /** Inputs that it reads. */
  samples: string[];
}

export type Targets = Record<string, Target>;

export const target = (longest: number, parse: Target["parse"], ...samples: (string | object)[]): Target => ({
  longest,
  parse,
  samples: samples.map((each) => (typeof each === "string" ? each : JSON.stringify(each, null, 1))),
});

function holdsNonsense(value: unknown, depth = 0): boolean {
  if (typeof value === "number" || value instanceof Date) return !Number.isFinite(Number(value));
  if (typeof value !== "object" || value === null || depth > 8) return false;
  const members = value instanceof Map ? [...value.values()] : Object.values(value);
  return members.some((member) => holdsNonsense(member, depth + 1));
}

/** Any input must give a named refusal, or a value with no NaN, infinity or invalid date in it. */
export async function faultOf({ parse }: Target, input: string) {
  try {
    return holdsNonsense(await parse(input)) ? "It returned a number or a date that is none" : undefined;
  } catch (error) {
    const named = isRefusal(error) || error instanceof BatchRefusal || error instanceof TomlSyntaxError;
    return named ? undefined : String(error);
  }
}
