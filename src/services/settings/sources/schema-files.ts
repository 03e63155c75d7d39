import { resolve } from "node:path";
import type { SettingsConfig } from "../../../config/panel/settings.ts";
import { Refusal } from "../../../core/refusal.ts";
import { JsonDocument } from "../../../formats/json/document.ts";
import { readTextFile } from "../../../formats/text-file.ts";
import { pagesOfSchema, type SchemaPages } from "./ritsulib.ts";

/** Reads one of `[[settings.schemas]]`. `base` is the folder of garrison.toml. */
export async function readSchemaFile(
  { file, plugin, values }: SettingsConfig["schemas"][number],
  base: string,
): Promise<SchemaPages> {
  const found = await readTextFile(resolve(base, file));
  if (!found) throw new Refusal("not_found", `${resolve(base, file)} does not exist.`);
  const binding = plugin === undefined ? (values === undefined ? undefined : { file: values }) : { plugin };
  return pagesOfSchema(JsonDocument.parse(found.text, file).root.value, { binding });
}
