import { truncate } from "./text.ts";

/** Of a new release's protocol: the same, changed, unknown, or an error in finding out. */
export type ProtocolFlag = "s" | "c" | "u" | "e";
export type SchemeAction = "server" | "oxide" | "both";

export interface SchemeRule {
  readonly server: boolean;
  /** The flags of its `oxide` event, if it has one. */
  readonly oxide: string | undefined;
  readonly action: SchemeAction;
}

export type Scheme = { readonly rules: readonly SchemeRule[] } | { readonly fault: string };

const ACTIONS = ["server", "oxide", "both"] as const;

/** The rule, or what is wrong with the line. */
function parseRule(line: string): SchemeRule | string {
  const [left = "", right, ...more] = line.split("=").map((part) => part.trim());
  if (right === undefined || more.length > 0) return "must be events=action";
  const action = ACTIONS.find((known) => known === right.toLowerCase());
  if (!action) return "must end in server, oxide or both";
  let [server, oxide]: [boolean, string | undefined] = [false, undefined];
  for (const event of left.split("+").map((part) => part.trim())) {
    const [isOxide, flags = "scue"] = /^oxide\s*(?:\((.*)\))?$/i.exec(event) ?? [];
    if (!isOxide && event.toLowerCase() !== "server") return "has an event that is neither server nor oxide";
    if (isOxide ? oxide !== undefined : server) return "names an event twice";
    if (!/^[scue]+$/.test(flags)) return "must have some of the flags s, c, u and e between its parentheses";
    if (isOxide) oxide = flags;
    else server = true;
  }
  return { server, oxide, action };
}

/** One `events=action` on a line. One invalid line makes the whole file so. */
export function parseScheme(text: string): Scheme {
  const rules: SchemeRule[] = [];
  for (const [index, line] of text
    .split(/\r\n?|\n/)
    .map((each) => each.trim())
    .entries()) {
    if (line === "" || line.startsWith("//")) continue;
    const rule = parseRule(line);
    if (typeof rule === "string") return { fault: `line ${index + 1}, "${truncate(line, 60)}", ${rule}` };
    rules.push(rule);
  }
  return rules.length > 0 ? { rules } : { fault: "it holds no rules" };
}

/** The first rule that matches wins. `oxide` is undefined if the framework has not changed. */
export function applyScheme(
  rules: readonly SchemeRule[],
  server: boolean,
  oxide: ProtocolFlag | undefined,
): SchemeAction | undefined {
  if (!oxide)
    return server && rules.some((rule) => !rule.oxide && rule.action !== "oxide") ? "server" : undefined;
  const flags = oxide === "u" || oxide === "e" ? ["u", "e"] : [oxide];
  return rules.find((rule) => rule.server === server && flags.some((flag) => rule.oxide?.includes(flag)))
    ?.action;
}
