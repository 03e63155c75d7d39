import { JsonDocument } from "../../formats/json/document.ts";
import type { JsonValue } from "../../formats/json/node.ts";
import { Conversion, refuse, type Target, type Tool } from "./conversion.ts";
import { feedMeUpdates } from "./feed-me-updates.ts";
import { smoothRestarter } from "./smooth-restarter.ts";

const TOOLS: readonly Tool[] = [feedMeUpdates, smoothRestarter];

/** Which tool a config is of shows in its keys, whatever the file is called. */
export function convertConfig(
  text: string,
  name: string,
  target: Target,
): { tool: string; conversion: Conversion } {
  const { root } = JsonDocument.parse(text, name);
  const values = root.kind === "object" ? (root.value as Record<string, JsonValue>) : {};
  const keys = Object.keys(values).map((key) => key.trim().toLowerCase());
  const tool =
    TOOLS.find(({ hallmarks }) => hallmarks.some((key) => keys.includes(key.toLowerCase()))) ??
    refuse(
      `${name} is not the config of ${TOOLS.map((each) => each.name).join(" or ")}. Look in oxide/config.`,
    );
  const conversion = new Conversion(values, target);
  tool.convert(conversion);
  return { tool: tool.name, conversion };
}
