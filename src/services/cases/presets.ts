import { and, eq, isNull } from "drizzle-orm";
import type { Config } from "../../config/schema.ts";
import type { Db } from "../../db/database.ts";
import { cases } from "../../db/schema/cases.ts";
import type { Term } from "../../formats/term.ts";
import { singleLine } from "../../formats/text.ts";
import type { Messages } from "../../messages/messages.ts";
import type { SanctionKind } from "./case.ts";

export interface Reason {
  readonly reason: string;
  readonly preset: string | null;
}

/** The owner's ready-made reasons, and the lengths that grow when a player earns one again. */
export class Presets {
  readonly all: Config["moderation"]["presets"];
  readonly noReason: string;

  constructor({ config, messages }: { readonly config: Config; readonly messages: Messages }) {
    this.noReason = singleLine(messages.render("noReason"));
    this.all = config.moderation.presets;
  }

  /** What was typed is a preset's name or its text, or else a reason of its own. */
  read(typed: string | undefined): Reason {
    const text = singleLine(typed ?? "");
    const wanted = text.toLowerCase();
    const found = [...this.all].find(([name, { reason }]) =>
      [name, reason].some((each) => each.toLowerCase() === wanted),
    );
    return found
      ? { preset: found[0], reason: singleLine(found[1].reason) }
      : { preset: null, reason: text || this.noReason };
  }

  /** A ban or mute that staff lifted was overturned, and is no earlier offence. */
  async termFor(db: Db, kind: SanctionKind, playerId: string, preset: string | null): Promise<Term> {
    const durations = preset === null ? [] : (this.all.get(preset)?.durations ?? []);
    if (preset === null || durations.length === 0) return "permanent";
    const earlier = await db.$count(
      cases,
      and(
        eq(cases.playerId, playerId),
        eq(cases.kind, kind),
        eq(cases.preset, preset),
        isNull(cases.liftedAt),
      ),
    );
    return durations[Math.min(earlier, durations.length - 1)] ?? "permanent";
  }
}
