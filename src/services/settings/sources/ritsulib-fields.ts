import { isObject } from "../../../core/objects.ts";
import type { Text } from "../model.ts";

/** The game's own language codes. */
const GAME_CODES: Readonly<Record<string, string>> = {
  ...{ eng: "en", zhs: "zh-CN", jpn: "ja", kor: "ko", deu: "de", esp: "es", fra: "fr" },
  ...{ ita: "it", pol: "pl", ptb: "pt-BR", rus: "ru", tha: "th", tur: "tr" },
};

/** One object of a schema. Names count in any case, and a value of the wrong type is as good as none. */
export class Fields {
  readonly #values: ReadonlyMap<string, unknown>;

  constructor(source: unknown) {
    const entries = isObject(source) ? Object.entries(source) : [];
    this.#values = new Map(entries.map(([name, value]) => [name.toLowerCase(), value]));
  }

  any(name: string): unknown {
    return this.#values.get(name.toLowerCase());
  }

  string(name: string): string | undefined {
    const value = this.any(name);
    return typeof value === "string" ? value.trim() || undefined : undefined;
  }

  number(name: string): number | undefined {
    const value = this.any(name);
    const number = typeof value === "string" && value.trim() !== "" ? Number(value) : value;
    return typeof number === "number" && Number.isFinite(number) ? number : undefined;
  }

  flag(name: string): boolean | undefined {
    const word = String(this.any(name)).toLowerCase();
    return word === "true" || word === "false" ? word === "true" : undefined;
  }

  list(name: string): unknown[] {
    const value = this.any(name);
    return Array.isArray(value) ? value : [];
  }

  text(name: string): Text | undefined {
    return textOf(this.any(name));
  }
}

/** The game's string tables and a mod's translation files are out of reach, so their fallbacks are shown. */
export function textOf(value: unknown): Text | undefined {
  if (typeof value === "string") return value.trim() === "" ? undefined : value;
  const fields = new Fields(value);
  const reference = fields.any("locString") ?? fields.any("i18n");
  if (reference !== undefined) {
    const inner = new Fields(reference);
    return inner.string("fallback") ?? fields.string("fallback") ?? inner.string("key");
  }
  const map = fields.any("langMap") ?? value;
  const texts = Object.entries(isObject(map) ? map : {}).flatMap(([code, text]) =>
    typeof text === "string" && code !== "fallback" ? [[GAME_CODES[code.toLowerCase()] ?? code, text]] : [],
  );
  return texts.length > 0 ? Object.fromEntries(texts) : fields.string("fallback");
}
