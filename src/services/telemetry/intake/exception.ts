import { hash } from "node:crypto";
import { isObject } from "../../../core/objects.ts";
import { dig, type TelemetryEvent } from "./contract.ts";

export interface Thrown {
  readonly type: string;
  readonly message: string;
  readonly stack: string;
}

const DEEPEST_CAUSE = 10;
const FRAMES_COMPARED = 40;
const LONGEST_FRAME = 500;

function textOf(value: unknown): string {
  return typeof value === "string" ? value : "";
}

/** The exception that an event reports, followed by its causes. */
export function exceptionOf({ eventName, properties, payload }: TelemetryEvent): Thrown[] | undefined {
  const chain: Thrown[] = [];
  const declared = textOf(properties.exception_type);
  let link = dig(payload, "applicant_payload", "exception");
  for (; isObject(link) && chain.length < DEEPEST_CAUSE; link = link.inner) {
    const type = (chain.length === 0 && declared) || textOf(link.type) || "Exception";
    chain.push({ type, message: textOf(link.message), stack: textOf(link.stack_trace) });
  }
  if (chain.length > 0) return chain;
  return declared || eventName === "exception"
    ? [{ type: declared || "Exception", message: "", stack: "" }]
    : undefined;
}

/** A stack's methods, without what changes between builds, machines and sets of installed mods. */
export function framesOf(stack: string): string[] {
  return stack
    .split("\n", FRAMES_COMPARED)
    .map((line) => line.slice(0, LONGEST_FRAME).trim())
    .filter((line) => line !== "" && !line.startsWith("---"))
    .map((line) =>
      line
        .replace(/^\p{L}+ (\(wrapper [^)]*\) )?/u, "")
        // The file, the line and Mono's offset all follow the parameters.
        .replace(/\).*$/, ")")
        .replace(/:(line )?\d+|0x[\da-f]+/gi, "")
        // The compiler numbers closures, lambdas and state machines, and Harmony numbers its patches.
        .replace(/(DisplayClass|>[a-z]__|\||_Patch)[\d_]+/g, "$1"),
    );
}

/** What all occurrences of one error share, and the method in which its root cause was thrown. */
export function signatureOf(chain: readonly Thrown[]): { fingerprint: string; place: string | undefined } {
  const stacks = chain.map(({ stack }) => framesOf(stack));
  const fingerprint = hash("sha256", JSON.stringify([chain.map(({ type }) => type), stacks])).slice(0, 20);
  const frames = stacks.toReversed().flat();
  const place = frames.find((frame) => !/^(System|Microsoft)\./.test(frame)) ?? frames[0];
  return { fingerprint, place: place?.replace(/ ?\(.*/, "") };
}
