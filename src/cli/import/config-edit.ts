import { dirname, join } from "node:path";
import type { Environment } from "../../config/environment.ts";
import { configSchema } from "../../config/schema.ts";
import { Refusal } from "../../core/refusal.ts";
import { withVariables } from "../../formats/env-file.ts";
import { formatRemark, type Remark, readSettings } from "../../formats/settings/load.ts";
import { plainText, readTextFile, type TextFile, writeTextFile } from "../../formats/text-file.ts";
import { TomlDocument } from "../../formats/toml/document.ts";
import { isTable } from "../../formats/toml/parse.ts";
import { formatPath, formatValue } from "../../formats/toml/stringify.ts";
import { type Conversion, refuse, type Target } from "./conversion.ts";

/** Imported settings on their way into the owner's config, where every other line stays as it is. */
export class ConfigEdit {
  readonly #document: TomlDocument;
  readonly #variables: Record<string, string> = {};

  private constructor(
    private readonly environment: Environment,
    private readonly file: TextFile,
  ) {
    const [syntax] = this.#faultsOf(file.text);
    try {
      this.#document = new TomlDocument(file.text);
    } catch (error) {
      throw syntax ? new Refusal("invalid_config", formatRemark(syntax)) : error;
    }
  }

  static async open(environment: Environment): Promise<ConfigEdit> {
    const file = await readTextFile(environment.configPath);
    if (file) return new ConfigEdit(environment, file);
    throw new Refusal(
      "invalid_config",
      `${environment.configPath} does not exist. Write one with: garrison init`,
    );
  }

  target(typed: string | undefined, now: Date): Target {
    const servers = this.#document.get(["servers"]);
    const at = (id: string, ...path: string[]): unknown => this.#document.get(["servers", id, ...path]);
    const rust = Object.keys(isTable(servers) ? servers : {}).filter((id) => at(id, "game") === "rust");
    const id = typed ?? (rust.length === 1 ? rust[0] : undefined);
    if (id === undefined || !rust.includes(id))
      refuse(
        rust.length > 0
          ? `Name a Rust server with --server: ${rust.join(", ")}.`
          : "The config has no Rust server.",
      );
    const timezone = String(at(id, "restart", "timezone") ?? this.#document.get(["timezone"]) ?? "UTC");
    const [hasHost, hasForceWipe] = [
      at(id, "host") !== undefined,
      at(id, "wipes", "forceWipe") !== undefined,
    ];
    return { id, now, timezone, hasHost, hasForceWipe };
  }

  /** Returns a line for each setting. Refuses if they would add a fault to the config. */
  apply({ settings, variables }: Conversion, source: string): string[] {
    const known = new Set(this.#faultsOf(this.#document.toString()).map(({ key }) => key));
    Object.assign(this.#variables, variables);
    const lines = settings.map(({ path, value }) => {
      const [old, text] = [this.#document.get(path), formatValue(value)];
      this.#document.set(path, value);
      const secret = Object.keys(variables).some((name) => text.includes(name));
      const was = old === undefined || secret || formatValue(old) === text ? "" : `, was ${formatValue(old)}`;
      return `${formatPath(path)} = ${text}${was}`;
    });
    const added = this.#faultsOf(this.#document.toString()).filter(({ key }) => !known.has(key));
    if (added.length === 0) return lines;
    const faults = added.map(({ key, message }) => `${key} ${message}`).join("; ");
    return refuse(`Nothing was imported, because ${source} would make the config invalid: ${faults}.`);
  }

  /** Returns where the old config is kept, if it has changed. */
  async save(now: Date): Promise<string | undefined> {
    const { configPath } = this.environment;
    const text = this.#document.toString();
    if (Object.keys(this.#variables).length > 0) {
      const envPath = join(dirname(configPath), ".env");
      const env = (await readTextFile(envPath)) ?? plainText("");
      await writeTextFile(envPath, { ...env, text: withVariables(env.text, this.#variables) }, 0o600);
    }
    if (text === this.file.text) return undefined;
    const aside = `${configPath}.before-import-${now.toISOString().replace(/\D/g, "")}`;
    await writeTextFile(aside, this.file, 0o600);
    await writeTextFile(configPath, { ...this.file, text });
    return aside;
  }

  #faultsOf(text: string): readonly Remark[] {
    const { configPath, variables } = this.environment;
    return readSettings(configSchema, text, configPath, { ...variables, ...this.#variables }).invalid;
  }
}
