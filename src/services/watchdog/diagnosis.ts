import { SECOND } from "../../core/clock.ts";

/** One look at a server. `silent` is a game that was ready, holds its connection open, and does not answer. */
export type Sighting = "ready" | "silent" | "booting" | "gone";

/** Since when a server has not been ready, and in which way. */
export interface Ailment {
  readonly sighting: Exclude<Sighting, "ready">;
  readonly since: number;
}

export interface Patience {
  readonly hungAfterMs: number;
  readonly bootMs: number;
}

/** A supervisor that restarts the game by itself gets the first go. */
const GONE_FOR = 20 * SECOND;

/** A hung game loses its connection at last, and then looks like one that boots. It is still the hung one. */
export function follow(earlier: Ailment | undefined, sighting: Sighting, now: number): Ailment | undefined {
  if (sighting === "ready") return undefined;
  const goesOn = earlier?.sighting === sighting || (earlier?.sighting === "silent" && sighting === "booting");
  return goesOn ? earlier : { sighting, since: now };
}

/** What is wrong, once it has lasted too long. */
export function diagnose(
  { sighting, since }: Ailment,
  now: number,
  { hungAfterMs, bootMs }: Patience,
): "crashed" | "hung" | undefined {
  const limit = { gone: GONE_FOR, silent: hungAfterMs, booting: bootMs }[sighting];
  if (now - since < limit) return undefined;
  return sighting === "gone" ? "crashed" : "hung";
}
