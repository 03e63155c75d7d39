import { listSome } from "./text.ts";

export interface PlaceholderFault {
  /** A `breaks` makes the plugin throw, or shows players the braces. A `loses` only leaves something out. */
  readonly effect: "breaks" | "loses";
  readonly text: string;
}

/** As C#'s `string.Format` reads them: doubled braces are text, and a width or a format may follow the name. */
const BRACES = /\{\{|\}\}|\{([\w.-]+)(?:[,:][^{}]*)?\}|[{}]/g;

function scan(message: string): { names: Set<string>; stray: boolean } {
  const matches = [...message.matchAll(BRACES)];
  return {
    names: new Set(matches.flatMap(([, name]) => (name ? `{${name}}` : []))),
    stray: matches.some(([whole]) => whole.length === 1),
  };
}

/** How a plugin's message departs from the placeholders of the one that it translates or replaces. */
export function placeholderFaults(message: string, original: string): PlaceholderFault[] {
  const [own, wanted] = [scan(message), scan(original)];
  const unknown = [...own.names].filter((name) => !wanted.names.has(name));
  const lost = [...wanted.names].filter((name) => !own.names.has(name));
  const faults: (PlaceholderFault | false)[] = [
    own.stray && !wanted.stray && { effect: "breaks", text: "has a brace that belongs to no placeholder" },
    unknown.length > 0 && { effect: "breaks", text: `has ${listSome(unknown)}, which the original lacks` },
    lost.length > 0 && { effect: "loses", text: `leaves out ${listSome(lost)}` },
  ];
  return faults.filter((fault) => fault !== false);
}
