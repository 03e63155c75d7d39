import { batchesOf } from "../../core/batches.ts";
import type { Clock } from "../../core/clock.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { plural } from "../../formats/text.ts";
import { type Ban, isCutOff } from "../../games/game.ts";
import type { Rust } from "../../games/rust/rust.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import type { Adoption } from "./adoption.ts";
import { adminRefusalText, type GameAdmins } from "./game-admins.ts";
import { type Ledger, newFailuresIn, type Outcome, type Pass } from "./ledger.ts";
import { changesInGame, looksLost, markOf, sameEnd, stepsFor, type Views } from "./plan.ts";

export interface Scope {
  /** Without it, the whole list. */
  readonly playerId?: string | undefined;
  /** The connection is new, so the game may have booted from other files. */
  readonly reconnected?: boolean;
}

interface ListedBansDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly staffLog: StaffLog;
  readonly adoption: Adoption;
  readonly gameAdmins: GameAdmins;
}

/** A large import is sent in several passes, so that a ban that staff are waiting for gets its turn. */
const MOST_PER_PASS = 2000;
const AT_ONCE = 50;

async function listOf(game: Rust, playerId: string | undefined): Promise<Map<string, Ban>> {
  return new Map((await game.bans(playerId)).map((ban) => [ban.player.id, ban]));
}

/** Brings a Rust server's ban list to what is wanted: adopt, send, save to disk, read back, record. */
export class ListedBans {
  constructor(private readonly deps: ListedBansDeps) {}

  async converge(ledger: Ledger, game: Rust, scope: Scope): Promise<Pass> {
    const { copyBans } = ledger.server.config.moderation;
    const views = await this.#adopt(ledger, game, scope);
    const { wanted, marks, listed } = views;
    const { impose, lift, settle } = stepsFor(views, copyBans);
    const failures = new Map<string, string>();
    const isAdmin = impose.length > 0 ? await this.deps.gameAdmins.on(ledger.server) : () => false;
    const admins = impose.map(({ player }) => player.id).filter(isAdmin);
    for (const id of admins) failures.set(id, adminRefusalText(ledger.server));
    const due = [...lift, ...impose.map(({ player }) => player.id).filter((id) => !isAdmin(id))].sort(
      (a, b) => Number(Boolean(marks.get(a)?.failure)) - Number(Boolean(marks.get(b)?.failure)),
    );
    const sent = due.slice(0, MOST_PER_PASS);

    await ledger.write(
      sent.map((id) => ({ ...(marks.get(id) ?? markOf(id, undefined, undefined)), sending: true })),
    );
    for (const batch of batchesOf(sent, AT_ONCE))
      await Promise.all(batch.map((id) => this.#send(game, id, wanted.get(id), failures)));
    if (sent.length + settle.length > 0) await game.writeConfig();

    const after = sent.length > 0 ? await listOf(game, scope.playerId) : listed;
    for (const id of sent) {
      if (!sameEnd(after.get(id), wanted.get(id)) && !failures.has(id))
        failures.set(id, "The game took the command, but its list does not show it.");
    }
    const read = sent.map((id) => markOf(id, after.get(id), wanted.get(id)));
    const kept = [...settle, ...admins].map((id) => markOf(id, listed.get(id), wanted.get(id)));
    const recorded = [...read, ...kept].map((mark) => ({
      ...mark,
      failure: failures.get(mark.playerId) ?? null,
    }));
    await ledger.write(recorded);
    return {
      wanted,
      unsettled: new Map(
        [...failures].map(([id, note]): [string, Outcome] => [id, { state: "failed", note }]),
      ),
      list: {
        found: [...listed.values()],
        changed: sent.flatMap((id) => [listed.get(id) ?? [], after.get(id) ?? []].flat()),
      },
      newFailures: newFailuresIn(recorded, marks),
      unfinished: due.slice(MOST_PER_PASS).some((id) => !marks.get(id)?.failure),
    };
  }

  /** Returns the views as they stand once the game's own changes are cases too. */
  async #adopt(ledger: Ledger, game: Rust, { playerId, reconnected }: Scope): Promise<Views> {
    const { db, clock, adoption, staffLog } = this.deps;
    const { server } = ledger;
    const listed = await listOf(game, playerId);
    const ids = playerId === undefined ? undefined : [playerId];
    const look = async (): Promise<Views> => {
      const marks = await ledger.marks(ids);
      const concerned = server.config.moderation.copyBans ? ids : [...listed.keys(), ...marks.keys()];
      return { listed, marks, wanted: await ledger.wanted(clock.now(), concerned) };
    };
    const views = await look();
    const changes = changesInGame(views, clock.now());
    if (changes.banned.length + changes.unbanned.length === 0) return views;
    const lost = reconnected && looksLost(changes, views);
    if (lost) {
      await db.transaction(async (tx) => {
        await ledger.write(
          changes.unbanned.map((mark) => ({ ...mark, sending: true })),
          tx,
        );
        const text = `It came back without ${plural(changes.unbanned.length, "ban")}, as if its bans.cfg was lost. Garrison is putting them back.`;
        await staffLog.alert(tx, { title: `${server.name} lost its ban list`, text, server });
      });
    }
    // Unless the game saves its change, a crash would undo it, and that would look like another change.
    await game.writeConfig();
    await adoption.adopt(ledger, lost ? { ...changes, unbanned: [] } : changes);
    return look();
  }

  async #send(game: Rust, id: string, ban: Ban | undefined, failures: Map<string, string>): Promise<void> {
    try {
      await (ban ? game.ban(ban) : game.unban(id));
    } catch (error) {
      if (!isRefusal(error) || isCutOff(error)) throw error;
      failures.set(id, error.message);
    }
  }
}
