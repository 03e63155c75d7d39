import type { Option, Upload } from "../../src/dispatch/option.ts";
import { option } from "../../src/dispatch/option.ts";
import type { Term } from "../../src/formats/term.ts";
import { evidenceOption, LONGEST_REASON, reasonOption, serversOption, termOption } from "./case.ts";
import { playerOption } from "./player.ts";

/** What a ban and a mute both take. */
export const sanctionOptions: {
  readonly player: Option<string>;
  readonly reason: Option<string>;
  readonly duration: Option<Term | undefined>;
  readonly server: Option<string | undefined>;
  readonly evidence: Option<Upload | undefined>;
} = {
  player: playerOption(),
  reason: reasonOption(),
  duration: termOption("How long, such as 12h or 7d. Without it, the preset's or else permanent").optional(),
  server: serversOption,
  evidence: evidenceOption,
};

/** What lifting either takes. */
export const liftOptions = {
  player: playerOption(),
  server: serversOption,
  reason: option.text("Why", { max: LONGEST_REASON }).optional(),
  evidence: evidenceOption,
};
