import { singleLine, storable, truncate } from "../../../formats/text.ts";
import type { Applicant } from "../applicants.ts";
import { dig, type TelemetryEvent } from "./contract.ts";
import { exceptionOf, signatureOf } from "./exception.ts";

/** The columns that are worked out from the raw event, in the order of the table. */
export const PROMOTED = [
  ...["name", "install", "session", "mod_version", "library_version", "game_version"],
  ...["platform", "language", "error", "error_type", "error_place"],
] as const;

export type Promoted = Readonly<Record<(typeof PROMOTED)[number], string | undefined>>;

const LONGEST_LABEL = 200;

/** A value as a column holds it: one short line that Postgres takes. */
export function labelOf(value: unknown): string | undefined {
  if (typeof value !== "string") return typeof value === "number" ? String(value) : undefined;
  if (value.length <= LONGEST_LABEL && /^[!-~]+$/.test(value)) return value;
  return singleLine(storable(truncate(value, LONGEST_LABEL))) || undefined;
}

/** RitsuLib sends no version of the mod, except among all the others in an inventory. */
function versionInInventory({ payload, properties }: TelemetryEvent, applicant: Applicant): unknown {
  const mods = dig(payload, "base_payload", "mods") ?? dig(payload, "base_payload", "loaded_mods");
  if (!Array.isArray(mods)) return undefined;
  const owner = labelOf(properties.owner_mod_id)?.toLowerCase() ?? applicant.id;
  return dig(
    mods.find((mod) => labelOf(dig(mod, "id"))?.toLowerCase() === owner),
    "version",
  );
}

export function promote(event: TelemetryEvent, applicant: Applicant): Promoted {
  const { properties } = event;
  const exception = exceptionOf(event);
  const signature = exception && signatureOf(exception);
  return {
    name: labelOf(event.eventName),
    install: labelOf(properties.anonymous_install_id),
    session: labelOf(properties.session_id),
    mod_version: labelOf(properties[applicant.versionProperty] ?? versionInInventory(event, applicant)),
    library_version: labelOf(properties.ritsulib_version),
    game_version: labelOf(properties.game_version),
    platform: labelOf(properties.platform),
    language: labelOf(properties.game_language),
    error: signature?.fingerprint,
    error_type: labelOf(exception?.[0]?.type),
    error_place: labelOf(signature?.place),
  };
}
