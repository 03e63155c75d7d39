import { MASK } from "../../src/core/secrets.ts";
import { code, inline, literal } from "../../src/discord/markdown.ts";
import { singleLine, truncate } from "../../src/formats/text.ts";
import { localise, type Text } from "../../src/services/settings/model.ts";
import type { Screen } from "../../src/services/settings/navigator.ts";
import { toJson } from "../../src/services/settings/store.ts";
import { childrenOf, type Node, type Part } from "../../src/services/settings/tree.ts";
import type { State, Words } from "./state.ts";

/** A stretch of a page, in Markdown. */
export interface Line {
  /** Worked out only for the sheet that is shown. */
  text(): string;
  /** The most that `text` can come to. */
  readonly size: number;
  readonly node?: Node;
  readonly option?: { readonly label: string; readonly value: string };
}

export interface Reader {
  readonly language: string;
  readonly words: Words;
}

const ENTRY_SIZE = 280;
const SHEET_SIZE = 3600;
const PARAGRAPH = /.{1,600}(?=\s|$)|.{1,600}/gsu;

/** Cuts before it escapes, so that no escape is cut in half. */
export function fitting(text: string, max: number): string {
  const whole = inline(truncate(text, max));
  return whole.length <= max ? whole : inline(truncate(text, Math.floor(max / 2)));
}

export function labelOf({ entry, item }: Node, language: string): string {
  return item ? `#${item.index + 1}` : singleLine(localise(entry.label ?? entry.id, language));
}

/** As a form shows it. */
export function typedValue({ entry, value }: Node): string {
  return typeof value === "string" && entry.type !== "json" ? value : toJson(value);
}

/** As plain text. */
export function shownValue(node: Node, reader: Reader): string {
  const { entry, value, secret } = node;
  if (entry.type === "list") {
    const count = Array.isArray(value) ? value.length : 0;
    return reader.words(count === 1 ? "items.one" : "items", { count });
  }
  if (entry.type === "group") {
    const scalars = childrenOf(node).filter((child) => child.bound && typeof child.value !== "object");
    return (
      scalars
        .slice(0, 3)
        .map((child) => shownValue(child, reader))
        .join(", ") || "…"
    );
  }
  if (secret && value !== "") return MASK;
  if (typeof value === "boolean") return reader.words(value ? "on" : "off");
  const label = entry.type === "choice" && entry.options.find((option) => option.value === value)?.label;
  return (label ? localise(label, reader.language) : typedValue(node)) || reader.words("empty");
}

function fixed(text: string): Line {
  return { text: () => text, size: text.length };
}

/** Long text is split, so that it can go on over several sheets. */
function prose(text: Text | undefined, language: string): Line[] {
  return (localise(text, language).match(PARAGRAPH) ?? []).map((part) => fixed(literal(part.trim())));
}

function entryLine(node: Node, reader: Reader, focused: boolean): Line {
  const { entry } = node;
  const label = labelOf(node, reader.language);
  const text = (): string => {
    const opens = entry.type === "subpage" || entry.type === "list" || entry.type === "group";
    const value = node.bound ? `: ${code(truncate(shownValue(node, reader), 60))}` : "";
    const about = node.item ? "" : fitting(localise(entry.description, reader.language), 120);
    return `${focused ? "👉 " : ""}**${fitting(label, 80) || "…"}**${value}${opens ? " ›" : ""}${about && `\n-# ${about}`}`;
  };
  return { text, size: ENTRY_SIZE, node, option: { label, value: node.id } };
}

function linesOfNode(node: Node, reader: Reader, focus: string | undefined): Line[] {
  const { entry } = node;
  const { language } = reader;
  const heading = (): Line => fixed(`**${fitting(labelOf(node, language), 200)}**`);
  const about = (): Line[] => prose(entry.description, language);
  switch (entry.type) {
    case "header":
      return [heading(), ...about()];
    case "paragraph":
      return [...prose(entry.label, language), ...about()];
    case "info-card":
      return [fixed(`ℹ️ ${heading().text()}`), ...about(), ...prose(entry.body, language)];
    case "hotkey-summary": {
      const keys = entry.bindings.map((each) => fixed(`⌨️ ${code(truncate(localise(each, language), 100))}`));
      return [heading(), ...about(), ...prose(entry.body, language), ...keys];
    }
    case "image":
      return [{ ...heading(), node }, ...about()];
    default:
      return [entryLine(node, reader, node.id === focus)];
  }
}

function linesOfPart({ id, section, nodes }: Part, state: State, reader: Reader): Line[] {
  const { collapsible, description } = section;
  const title = localise(section.title ?? (collapsible && section.id), reader.language);
  const folded = collapsible && (collapsible === "collapsed") !== (state.toggled?.includes(id) ?? false);
  const mark = collapsible ? `${folded ? "▸" : "▾"} ` : "";
  const heading = fixed(`\n**${mark}${fitting(title, 200).toUpperCase()}**`);
  const option = collapsible && { label: mark + title, value: `section:${id}` };
  const head = title ? [option ? { ...heading, size: ENTRY_SIZE, option } : heading] : [];
  if (folded) return head;
  const body = nodes.flatMap((node) => linesOfNode(node, reader, state.focus));
  return [...head, ...prose(description, reader.language), ...body];
}

/** A page cut into sheets, each of which fits one embed, one select and one picture. */
export function sheetsOf({ page, opened, parts }: Screen, state: State, reader: Reader): Line[][] {
  const about = prose((opened.at(-1)?.entry ?? page).description, reader.language);
  const sheets: Line[][] = [[]];
  const isImage = ({ node }: Line): boolean => node?.entry.type === "image";
  let used = 0;
  for (const line of [...about, ...parts.flatMap((part) => linesOfPart(part, state, reader))]) {
    if (used + line.size > SHEET_SIZE || (isImage(line) && sheets.at(-1)?.some(isImage))) {
      sheets.push([]);
      used = 0;
    }
    sheets.at(-1)?.push(line);
    used += line.size + 1;
  }
  return sheets;
}
