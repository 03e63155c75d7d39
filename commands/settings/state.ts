import type { TemplateValues } from "../../src/formats/template.ts";
import type { MessageKey } from "../../src/messages/catalogue.ts";
import type { Address } from "../../src/services/settings/navigator.ts";

/** What the controls under a settings message stand for. */
export interface State extends Address {
  /** Which part of a long page is shown, from 1. */
  readonly sheet?: number | undefined;
  /** The entry whose controls are shown. */
  readonly focus?: string | undefined;
  /** Which 25 of a choice's options are shown, from 0. */
  readonly optionSheet?: number | undefined;
  /** The sections that are not folded as they start. */
  readonly toggled?: readonly string[] | undefined;
  /** The fingerprint of the list that the controls were made for. */
  readonly seen?: string | undefined;
  /** The page that the panel opened, and the custom id that leads back from there. */
  readonly from?: { readonly page: string; readonly customId: string } | undefined;
}

export const ACTIONS = { go: "settings", change: "settings-change", form: "settings-form" } as const;

type WordOf<Key> = Key extends `settings.${infer Word}` ? Word : never;

/** The fixed words of a settings message, in the viewer's language. */
export type Words = (word: WordOf<MessageKey>, values?: TemplateValues) => string;
