import { type Escape, renderTemplate, type TemplateValues } from "../formats/template.ts";
import { ENGLISH, type MessageKey } from "./catalogue.ts";
import type { Words } from "./words.ts";

/** The owner's wording, by language and then by key. */
export type Wordings = ReadonlyMap<string, Readonly<Record<string, string | undefined>>>;

export interface Audience {
  /** Defaults to the community's language. */
  readonly language?: string | undefined;
  /** Keeps a value from being read as markup where the text is going. */
  readonly makeSafe?: Escape;
}

export class Messages {
  readonly #wordings: Wordings;

  constructor(
    wordings: Wordings,
    private readonly language: string,
  ) {
    this.#wordings = new Map([...wordings].map(([code, texts]) => [code.toLowerCase(), texts]));
  }

  /** `pt-BR` falls back to `pt`, then to the owner's English, then to Garrison's. */
  render(key: MessageKey, values: TemplateValues = {}, { language, makeSafe }: Audience = {}): string {
    const template = this.ownWording(key, language ?? this.language) ?? this.ownWording(key, "en");
    return renderTemplate(template ?? ENGLISH[key], values, makeSafe);
  }

  wordsFor(audience: Audience = {}): Words {
    return (key, values) => this.render(key, values, audience);
  }

  /** What the owner wrote for a language, or for the one that it is a variety of. */
  ownWording(key: MessageKey, language: string): string | undefined {
    const code = language.toLowerCase();
    return this.#wordings.get(code)?.[key] ?? this.#wordings.get(code.replace(/-.*/, ""))?.[key];
  }
}
