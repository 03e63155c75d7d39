import { messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import { type ReportedMod, reportedMods } from "./verdict.ts";

/** The mod's own messages spell their keys with a capital. */
function uncapitalised(_key: string, value: unknown): unknown {
  if (typeof value !== "object" || value === null || Array.isArray(value)) return value;
  return Object.fromEntries(
    Object.entries(value).map(([key, item]) => [key.charAt(0).toLowerCase() + key.slice(1), item]),
  );
}

function fromJson(text: string, name: string): unknown {
  try {
    const parsed = JSON.parse(text, uncapitalised);
    return Array.isArray(parsed) ? parsed : parsed.mods;
  } catch (error) {
    throw new Refusal("invalid_input", `${name} is not valid JSON: ${messageOf(error)}`);
  }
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
  const result = reportedMods.safeParse(/^\s*[[{]/.test(text) ? fromJson(text.trim(), name) : fromList(text));
  if (result.success) return result.data;
  const [issue] = result.error.issues;
  const place = issue?.path.length ? ` at ${issue.path.join(".")}` : "";
  throw new Refusal("invalid_input", `${name} is not a list of mods${place}: ${issue?.message}.`);
}
