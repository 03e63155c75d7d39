import type { TomlValue } from "../../formats/toml/parse.ts";

/** What the owner has chosen so far. */
export interface Answers {
  /** For garrison.toml, by dotted path. */
  readonly settings: Record<string, TomlValue>;
  /** For .env. */
  readonly secrets: Record<string, string>;
}
