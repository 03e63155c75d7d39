import { Refusal } from "../../core/refusal.ts";
import { tryValue } from "../../formats/json/values.ts";
import { singleLine, storable, truncate } from "../../formats/text.ts";
import { notAmong, sentenceEnd } from "../../messages/rules.ts";
import { type Phrase, phrase } from "../../messages/words.ts";
import { holdsValue, type KeyBindingEntry, localise, type SliderEntry, type ValueEntry } from "./model.ts";

const MODIFIERS = ["Ctrl", "Alt", "Shift", "Meta"];
const MODIFIER = /^(left|right)? ?(ctrl|control|alt|shift|meta|cmd|win)$/i;
const OTHER_NAMES: Readonly<Record<string, string>> = { control: "ctrl", cmd: "meta", win: "meta" };

class Unfit extends Error {
  constructor(readonly rule: string | Phrase) {
    super();
  }
}

function capitalised(word: string): string {
  return word.charAt(0).toUpperCase() + word.slice(1).toLowerCase();
}

function keyBinding(entry: KeyBindingEntry, text: string): string {
  if (text === "") return "";
  const { allowModifierCombos = true, allowModifierOnly = true, distinguishModifierSides = false } = entry;
  const parts = text.split("+").map((part) => part.trim());
  const keys = parts.filter((part) => !MODIFIER.test(part));
  if (keys.length > 1 || keys.some((key) => !/^([\p{L}\p{N}_]{1,20}|[!-~])$/u.test(key)))
    throw new Unfit(phrase("ruleKeys"));
  if (parts.length > 1 && !allowModifierCombos) throw new Unfit(phrase("ruleSingleKey"));
  if (keys.length === 0 && !allowModifierOnly) throw new Unfit(phrase("ruleNotModifier"));
  const held = parts.flatMap((part) => {
    const [, side = "", name] = MODIFIER.exec(part.toLowerCase()) ?? [];
    return name
      ? (distinguishModifierSides ? capitalised(side) : "") + capitalised(OTHER_NAMES[name] ?? name)
      : [];
  });
  const ordered = MODIFIERS.flatMap((name) => [...new Set(held)].filter((each) => each.endsWith(name)));
  return [...ordered, ...keys.map((key) => key.charAt(0).toUpperCase() + key.slice(1))].join("+");
}

function color(text: string, alpha: boolean): string {
  const digits = /^#?([\da-f]{3}|[\da-f]{6}|[\da-f]{8})$/i.exec(text)?.[1]?.toUpperCase();
  if (!digits || (digits.length === 8 && !alpha))
    throw new Unfit(phrase(alpha ? "ruleColorWithAlpha" : "ruleColor"));
  return `#${digits.length === 3 ? digits.replace(/./g, "$&$&") : digits}`;
}

/** The slider's position nearest to `value`, moved by a number of steps. */
export function stepped({ min, max, step = 1 }: SliderEntry, value: number, steps = 0): number {
  const moved = min + (Math.round((value - min) / step) + steps) * step;
  // Steps of 0.1 must add up to 0.3, and not to 0.30000000000000004.
  return Math.min(max, Math.max(min, Number.isInteger(moved) ? moved : Number(moved.toFixed(10))));
}

function slider(entry: SliderEntry, text: string): number {
  const { type, min, max, step = 1 } = entry;
  const value = /^[+-]?(\d+\.?\d*|\.\d+)(e[+-]?\d+)?$/i.test(text) ? Number(text) : Number.NaN;
  if (!(value >= min && value <= max) || (type === "int-slider" && !Number.isInteger(value)))
    throw new Unfit(phrase(type === "int-slider" ? "ruleWholeRange" : "ruleRange", { min, max }));
  const nearest = stepped(entry, value);
  if (value === max || value === nearest) return value;
  throw new Unfit(phrase("ruleStep", { step, nearest }));
}

function read(entry: ValueEntry, typed: string, language: string): unknown {
  const text = typed.trim();
  switch (entry.type) {
    case "toggle":
      if (/^(true|yes|on|false|no|off)$/i.test(text)) return /^(true|yes|on)$/i.test(text);
      throw new Unfit(phrase("ruleToggle"));
    case "slider":
    case "int-slider":
      return slider(entry, text);
    case "number":
      if (tryValue(text)?.kind === "number" && Number.isFinite(Number(text))) return tryValue(text)?.value;
      throw new Unfit(phrase("ruleNumber"));
    case "json":
      return (tryValue(text) ?? { value: storable(text) }).value;
    case "choice": {
      const spelled = (name: string): boolean => name.toLowerCase() === text.toLowerCase();
      const found =
        entry.options.find(({ value }) => value === typed) ??
        entry.options.find(
          ({ value, label }) => spelled(value) || spelled(localise(label ?? value, language)),
        );
      if (found) return found.value;
      const values = entry.options.map(({ value }) => value);
      throw new Unfit(notAmong(text, values));
    }
    case "string":
    case "multiline-string":
      if (entry.type === "string" && /[\r\n]/.test(typed)) throw new Unfit(phrase("ruleOneLine"));
      if (entry.maxLength === undefined || typed.length <= entry.maxLength) return storable(typed);
      throw new Unfit(phrase("ruleLength", { max: entry.maxLength, length: typed.length }));
    case "color":
      return color(text, entry.alpha ?? true);
    case "key-binding":
      return keyBinding(entry, text);
    default:
      throw new Unfit(phrase("ruleSeveral"));
  }
}

/** Turns what was typed into a value of the entry's kind, or refuses with the rule that it breaks. */
export function parseInput(entry: ValueEntry, typed: string, language: string): unknown {
  try {
    const value = read(entry, typed, language);
    const fault = entry.check?.(value as never);
    if (fault !== undefined) throw new Unfit(fault);
    return value;
  } catch (error) {
    if (!(error instanceof Unfit)) throw error;
    const label = truncate(singleLine(localise(entry.label ?? entry.id, language)), 80);
    throw new Refusal("invalid_input", (words) =>
      words("settingFault", { name: label, rule: sentenceEnd(error.rule, words) }),
    );
  }
}

/** What an entry reads as until it is given a value. */
export function defaultOf(entry: ValueEntry): unknown {
  if (entry.default !== undefined) return entry.default;
  switch (entry.type) {
    case "toggle":
      return false;
    case "slider":
    case "int-slider":
      return Math.min(entry.max, Math.max(entry.min, 0));
    case "number":
      return 0;
    case "choice":
      return entry.options[0]?.value ?? "";
    case "list":
      return [];
    case "group":
      return Object.fromEntries(
        entry.entries.filter(holdsValue).map((each) => [String(each.key ?? each.id), defaultOf(each)]),
      );
    default:
      return "";
  }
}
