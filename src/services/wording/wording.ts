import { LANGUAGE } from "../../config/messages.ts";
import type { Config } from "../../config/schema.ts";
import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import { formatKey, formatPath, formatValue } from "../../formats/toml/stringify.ts";
import { ENGLISH, type MessageKey } from "../../messages/catalogue.ts";
import type { Messages } from "../../messages/messages.ts";
import type { Access } from "../access/access.ts";

export interface Phrasebook {
  readonly language: string;
  /** A table for garrison.toml. What the owner has not worded is commented out, in English. */
  readonly toml: string;
  readonly worded: number;
  readonly total: number;
}

/** Hands the owner every text that players read, to translate or reword. */
export class Wording {
  constructor(
    private readonly deps: { readonly access: Access; readonly config: Config; readonly messages: Messages },
  ) {}

  async phrasebook(actor: Actor, typed: string | undefined): Promise<Phrasebook> {
    const { access, config, messages } = this.deps;
    await access.require(actor, "wording.view");
    const language = typed ?? config.language;
    if (!LANGUAGE.pattern.test(language))
      throw new Refusal("invalid_input", `The language ${LANGUAGE.rule}.`);
    const keys = Object.keys(ENGLISH) as MessageKey[];
    const lines = keys.map((key) => {
      const own = messages.ownWording(key, language);
      const line = `${formatKey(key)} = ${formatValue(own ?? messages.ownWording(key, "en") ?? ENGLISH[key])}`;
      return own === undefined ? `# ${line}` : line;
    });
    const worded = lines.filter((line) => !line.startsWith("#")).length;
    return {
      language,
      toml: `[${formatPath(["messages", language])}]\n${lines.join("\n")}\n`,
      worded,
      total: keys.length,
    };
  }
}
