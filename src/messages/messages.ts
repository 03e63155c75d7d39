import { type Escape, renderTemplate, type TemplateValues } from "../formats/template.ts";
import { ENGLISH, type MessageKey } from "./catalogue.ts";

/** The owner's wording, by language and then by key. */
export type Wordings = ReadonlyMap<string, Readonly<Record<string, string | undefined>>>;

export interface Audience {
  /** Defaults to the community's language. */
  readonly language?: string | undefined;
  /** Keeps a value from being read as markup where the text is going. */
  readonly makeSafe?: Escape;
}

export class Messages {
  constructor(
    private readonly wordings: Wordings,
    private readonly language: string,
  ) {}

  /** `pt-BR` falls back to `pt`, then to the owner's English, then to Garrison's. */
  render(
    key: MessageKey,
    values: TemplateValues = {},
    { language = this.language, makeSafe }: Audience = {},
  ): string {
    const template = [language, language.replace(/-.*/, ""), "en"]
      .map((code) => this.wordings.get(code)?.[key])
      .find((wording) => wording !== undefined);
    return renderTemplate(template ?? ENGLISH[key], values, makeSafe);
  }
}
