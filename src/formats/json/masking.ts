import { forEachPaced } from "../../core/pace.ts";
import { MASK } from "../../core/secrets.ts";
import { plural, truncate } from "../text.ts";
import { type Splice, spliced } from "./document.ts";
import type { JsonNode, JsonPath } from "./node.ts";
import { vectorOf } from "./values.ts";

const SECRET_WORDS =
  /\b(pass|passwd|pwd|pw|passwords?|passphrase|secrets?|tokens?|credentials?|web ?hooks?|connection string|(api|auth|access|private|licen[sc]e|server|steam|app) ?keys?)\b|^key$|пароль|токен|вебхук|ключ/;
/** A key such as "Webhook title" is about a secret without holding one. */
const ABOUT_WORDS = /\b(name|username|title|message|text|colou?r|permission|command|format|icon|avatar)$/;
const SECRET_TEXT =
  /\/api\/webhooks\/\d+\/|:\/\/[^\s/:@]+:[^\s/@]+@|[?&;](api_?key|key|token|password|pwd)=|^[\w-]{24,}\.[\w-]{6}\.[\w-]{27,}$/i;
const HIDDEN = JSON.stringify(MASK);
const LONGEST_SHOWN = 64 * 1024;

function isSecretKey(key: string | number): boolean {
  if (typeof key === "number") return false;
  const words = key
    .replace(/(?<=[a-z])(?=[A-Z])|(?<=[A-Z])(?=[A-Z][a-z])|[_-]|\d+/g, " ")
    .toLowerCase()
    .trim();
  return SECRET_WORDS.test(words) && !ABOUT_WORDS.test(words);
}

export function looksSecret(text: string): boolean {
  return SECRET_TEXT.test(text);
}

/** Text that looks like a credential, or whose key, or that of the list or object around it, names one. */
export function isSecret(node: JsonNode, path: JsonPath = node.path): boolean {
  if (node.kind !== "string" || node.text === "") return false;
  const [own = 0, outer = 0] = path.slice(-2).reverse();
  const inherited = isSecretKey(outer) && !ABOUT_WORDS.test(String(own).toLowerCase());
  return isSecretKey(own) || inherited || looksSecret(node.text);
}

function maskedCompact(node: JsonNode, path: JsonPath): string {
  if (!node.isContainer) return isSecret(node, path) ? HIDDEN : node.raw;
  const members = Array.from(node.children(), (child) => {
    const text = maskedCompact(child, [...path.slice(-1), child.key]);
    return node.kind === "object" ? `${JSON.stringify(child.key)}: ${text}` : text;
  });
  return node.kind === "object" ? `{${members.join(", ")}}` : `[${members.join(", ")}]`;
}

/** A value on one line of at most `longest` characters, without its secrets. `path` is where it is to go. */
export function shown(node: JsonNode, longest: number, path: JsonPath = node.path): string {
  const vector = isSecret(node, path) ? undefined : vectorOf(node);
  if (vector) return truncate(`(${vector.join(", ")})`, longest);
  if (!node.isContainer || node.end - node.start <= LONGEST_SHOWN)
    return truncate(maskedCompact(node, path), longest);
  return node.kind === "object" ? `{${plural(node.size, "key")}}` : `[${plural(node.size, "item")}]`;
}

/** The whole file as UTF-8, without its secrets and otherwise as it was saved. */
export async function maskedFile(root: JsonNode): Promise<Buffer> {
  const splices: Splice[] = [];
  await forEachPaced(root.descendants(), (node) => {
    if (node.kind === "string" && isSecret(node, [node.parent?.key ?? 0, node.key]))
      splices.push({ start: node.start, end: node.end, text: HIDDEN });
  });
  return spliced(root.bytes, splices);
}
