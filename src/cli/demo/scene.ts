import type { App } from "../../app.ts";
import type { TomlDocument } from "../../formats/toml/document.ts";
import { isTable, type TomlTable } from "../../formats/toml/parse.ts";
import type { PracticeInstall } from "../../practice/install.ts";

export interface Stage {
  /** The demo's throwaway folder. */
  readonly folder: string;
  readonly practice: PracticeInstall;
  /** The demo's garrison.toml, in which the practice server is `servers.main`. */
  readonly config: TomlDocument;
}

/** What one area of Garrison adds to the demo. */
export interface Scene {
  /** Commands that the welcome text suggests. */
  readonly hints?: readonly string[];
  /** Runs before Garrison starts. What it returns is called when the demo ends. */
  prepare?(stage: Stage): Promise<(() => unknown) | undefined>;
  /** Runs once the practice server is ready. */
  open?(app: App): Promise<void>;
}

/** Adds keys one by one, so that tables which are there already keep theirs. */
export function setAll(config: TomlDocument, path: readonly string[], values: TomlTable): void {
  for (const [key, value] of Object.entries(values)) {
    if (isTable(value)) setAll(config, [...path, key], value);
    else config.set([...path, key], value);
  }
}
