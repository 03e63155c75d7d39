import { Refusal } from "../../core/refusal.ts";
import { JsonDocument } from "../../formats/json/document.ts";
import { type ReportedMod, reportedMods } from "./verdict.ts";

/** Also JSON with something before it, which would otherwise pass for a list of oddly named mods. */
const LIKE_JSON = /^\s*[[{]|":/;

const KEYS = ["mods", "modId", "version", "displayName", "assemblyName", "sha256"];

/** Keys count in any spelling, since one that was passed over could let a denied mod through. */
function respelled(value: unknown): unknown {
  if (Array.isArray(value)) return value.map(respelled);
  if (typeof value !== "object" || value === null) return value;
  const known = Object.entries(value).flatMap(([spelled, item]) => {
    const key = KEYS.find((each) => each.toLowerCase() === spelled.toLowerCase().replace(/[\s_-]/g, ""));
    return key ? [[key, respelled(item)]] : [];
  });
  return known.length > 0 ? Object.fromEntries(known) : undefined;
}

function fromJson(text: string, name: string): unknown {
  const report = respelled(JsonDocument.parse(text, name).root.value);
  return Array.isArray(report) ? report : (report as { mods?: unknown } | undefined)?.mods;
}

/** A mod that is typed has one name, which stands for both its id and its display name. */
function fromList(text: string): unknown {
  const items = text.split(/[,;\r\n]/).filter((item) => item.trim() !== "");
  return items.map((item) => {
    const [named = "", sha256] = item.split("#");
    const [modId, version] = named.split("@");
    return { modId, displayName: modId, version, sha256 };
  });
}

/** A client's mods: `id@version#sha256` with commas between, or JSON that is a list or has one under `mods`. */
export function parseReport(text: string, name: string): ReportedMod[] {
  const result = reportedMods.safeParse(LIKE_JSON.test(text) ? fromJson(text, name) : fromList(text));
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const place = issue?.path.length ? ` at ${issue.path.join(".")}` : "";
  throw new Refusal("invalid_input", `${name} is not a list of mods${place}: ${issue?.message}.`);
}
