import { english, type Phrase, type Words } from "../messages/words.ts";

/**
 * An expected "no". Its message is shown to the caller as it stands, so it names the cause and the next step.
 * The code is public: scripts match on it.
 */
export class Refusal extends Error {
  override readonly name = "Refusal";
  readonly #said: string | Phrase;

  /** What a member may meet is given as a phrase, so that the owner can reword it. `message` is Garrison's English. */
  constructor(
    readonly code: RefusalCode,
    said: string | Phrase,
  ) {
    super(typeof said === "string" ? said : said(english));
    this.#said = said;
  }

  /** One that was written for staff has no key of its own, and the owner may give members one text for all of those. */
  wordedBy(words: Words, reader: "staff" | "member" = "staff"): string {
    if (typeof this.#said !== "string") return this.#said(words);
    return reader === "staff" ? this.message : words("faultForStaff", { fault: this.message });
  }
}

export type RefusalCode =
  | "invalid_input"
  | "invalid_config"
  | "unauthorized"
  | "forbidden"
  | "not_found"
  | "unsupported"
  | "busy"
  | "conflict"
  | "duplicate"
  | "expired"
  | "confirmation_required"
  /** The game could not be reached, and nothing was sent. */
  | "offline"
  /** Something was sent, and nothing says whether it took effect. */
  | "unknown_outcome"
  | "game_refused"
  | "host_failed"
  | "unavailable";

export function isRefusal(error: unknown, ...codes: RefusalCode[]): error is Refusal {
  return error instanceof Refusal && (codes.length === 0 || codes.includes(error.code));
}

/** For `.catch()`: turns the named refusals into `undefined` and lets everything else through. */
export function tolerate(...codes: RefusalCode[]): (error: unknown) => undefined {
  return (error) => {
    if (isRefusal(error, ...codes)) return undefined;
    throw error;
  };
}
