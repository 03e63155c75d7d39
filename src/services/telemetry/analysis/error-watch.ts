import { and, eq, gt, sql } from "drizzle-orm";
import type { ChannelsConfig } from "../../../config/channels.ts";
import { type Clock, DAY, HOUR, later } from "../../../core/clock.ts";
import { type Db, onlyRow } from "../../../db/database.ts";
import { telemetryErrors } from "../../../db/schema/telemetry.ts";
import { code, inline } from "../../../discord/markdown.ts";
import { button, COLORS, row } from "../../../discord/message.ts";
import { listSome, plural, truncate } from "../../../formats/text.ts";
import type { Outbox } from "../../../outbox/outbox.ts";
import type { Applicant, Applicants } from "../applicants.ts";
import { dayOf, startOf } from "../days.ts";
import { resultOf } from "../store/statements.ts";
import { type ErrorGroup, latestOf } from "./errors.ts";
import { compareVersions, isNewer } from "./versions.ts";

export const SHOW_ERROR = "telemetry.error";

/** The occurrences of one error in one pass of the rollups. */
export interface Sighting extends Pick<ErrorGroup, "applicant" | "fingerprint" | "place" | "versions"> {
  readonly type: string | null;
  readonly firstAt: number;
  readonly lastAt: number;
  readonly quiet: boolean;
}

interface ErrorWatchDeps {
  readonly applicants: Applicants;
  readonly outbox: Outbox;
  readonly channels: ChannelsConfig;
  readonly clock: Clock;
}

const SPIKE_FACTOR = 5;
const VERSIONS_KEPT = 50;
/** Anyone can send an exception, so this many new errors are announced in an hour and no more. */
const NEW_PER_HOUR = 20;

/** Keeps the error groups, and announces a new one, a spike and a return, each in the transaction that finds it. */
export class ErrorWatch {
  constructor(private readonly deps: ErrorWatchDeps) {}

  async note(tx: Db, sighting: Sighting): Promise<void> {
    const applicant = this.deps.applicants.find(sighting.applicant);
    const { group, isNew } = await this.#record(tx, sighting);
    if (!applicant || sighting.quiet) return;
    const { resolvedAfter } = group;
    const returnedIn = resolvedAfter && sighting.versions.find((version) => isNewer(version, resolvedAfter));
    if (resolvedAfter && !returnedIn) return;
    const spike = await this.#spike(tx, applicant, group);
    if (!isNew && !returnedIn && !spike) return;
    const spikedAt = spike ? this.deps.clock.now() : group.spikedAt;
    await tx
      .update(telemetryErrors)
      .set({ resolvedAfter: null, spikedAt })
      .where(eq(telemetryErrors.id, group.id));
    if (isNew && !(await this.#mayAnnounceNew(tx, applicant))) return;
    const what = isNew ? "New error" : returnedIn ? "A resolved error is back" : "Error spike";
    const versions =
      sighting.versions.length > 0 ? `In version ${inline(listSome(sighting.versions, 4))}.` : "";
    const rate = spike ? `${plural(spike, "time")} in the last hour.` : "";
    await this.#announce(tx, applicant, group, what, `${versions} ${rate}`.trim());
  }

  async #record(tx: Db, sighting: Sighting): Promise<{ group: ErrorGroup; isNew: boolean }> {
    const { applicant, fingerprint, type, place } = sighting;
    const same = and(eq(telemetryErrors.applicant, applicant), eq(telemetryErrors.fingerprint, fingerprint));
    const [known] = await tx.select().from(telemetryErrors).where(same);
    const seen = {
      versions: [...new Set([...(known?.versions ?? []), ...sighting.versions])]
        .sort(compareVersions)
        .slice(-VERSIONS_KEPT),
      firstAt: new Date(Math.min(sighting.firstAt, Number(known?.firstAt ?? sighting.firstAt))),
      lastAt: new Date(Math.max(sighting.lastAt, Number(known?.lastAt ?? 0))),
    };
    const fresh = {
      applicant,
      fingerprint,
      type: type ?? "Exception",
      place,
      foundAt: this.deps.clock.now(),
    };
    const rows = await (known
      ? tx.update(telemetryErrors).set(seen).where(same).returning()
      : tx
          .insert(telemetryErrors)
          .values({ ...fresh, ...seen })
          .returning());
    return { group: onlyRow(rows), isNew: !known };
  }

  /** The occurrences in the last hour, if they are far more than usual and that was not said within a day. */
  async #spike(tx: Db, { id, spikeMinimum }: Applicant, group: ErrorGroup): Promise<number | undefined> {
    const now = this.deps.clock.now();
    if (group.spikedAt && group.spikedAt > later(now, -DAY)) return undefined;
    const [hourAgo, yesterday] = [later(now, -HOUR), dayOf(now) - 1];
    const [{ total = 0 } = {}] = await resultOf<{ total: number }>(
      tx,
      sql`select coalesce(sum(count), 0)::int as total from telemetry_totals
        where applicant = ${id} and kind = 'errors' and day in (${yesterday}, ${yesterday + 1}) and name = ${group.fingerprint}`,
    );
    if (total < spikeMinimum) return undefined;
    const [{ recent = 0 } = {}] = await resultOf<{ recent: number }>(
      tx,
      sql`select count(*)::int as recent from telemetry_events
        where applicant = ${id} and error = ${group.fingerprint} and at > ${hourAgo.toISOString()}`,
    );
    const usual = (total - recent) / ((Number(hourAgo) - Number(startOf(yesterday))) / HOUR);
    return recent >= spikeMinimum && recent >= SPIKE_FACTOR * usual ? recent : undefined;
  }

  async #mayAnnounceNew(tx: Db, applicant: Applicant): Promise<boolean> {
    const { clock, outbox, channels } = this.deps;
    const thisHour = new Date(Math.floor(Number(clock.now()) / HOUR) * HOUR - 1);
    const found = await tx.$count(
      telemetryErrors,
      and(eq(telemetryErrors.applicant, applicant.id), gt(telemetryErrors.foundAt, thisHour)),
    );
    if (found === NEW_PER_HOUR + 1) {
      const content = `**${inline(applicant.name)}** has more new errors than are announced in one hour. See /telemetry errors.`;
      await outbox.post(tx, applicant.channel ?? channels.staffLog, { content });
    }
    return found <= NEW_PER_HOUR;
  }

  async #announce(
    tx: Db,
    applicant: Applicant,
    group: ErrorGroup,
    what: string,
    detail: string,
  ): Promise<void> {
    const { outbox, channels } = this.deps;
    const message = (await latestOf(tx, group))?.chain[0]?.message;
    const lines = [
      `**${inline(group.type)}**${group.place ? ` in ${code(group.place)}` : ""}`,
      message && code(truncate(message, 300)),
      detail,
    ];
    const embed = {
      title: `${what}: ${inline(applicant.name)}`,
      description: lines.filter(Boolean).join("\n"),
      color: COLORS.bad,
      footer: { text: `Error ${group.id}` },
    };
    const components = [row(button(SHOW_ERROR, String(group.id), "Show in full"))];
    await outbox.post(tx, applicant.channel ?? channels.staffLog, { embeds: [embed], components });
  }
}
