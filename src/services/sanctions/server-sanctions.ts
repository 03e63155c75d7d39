import { type Clock, MINUTE, SECOND } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { isRefusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listSome, plural } from "../../formats/text.ts";
import { isCutOff } from "../../games/game.ts";
import { muterOf } from "../../games/rust/mutes.ts";
import { Rust } from "../../games/rust/rust.ts";
import type { StaffLog } from "../../outbox/staff-log.ts";
import { endOf, type SanctionKind } from "../cases/case.ts";
import { digestOfBans } from "./digest.ts";
import { Ledger, type Outcome, type Pass } from "./ledger.ts";
import type { ListedBans, Scope } from "./listed-bans.ts";
import { convergeUnlisted, type Sender } from "./unlisted.ts";

export interface ServerSanctionsDeps {
  readonly db: Db;
  readonly clock: Clock;
  readonly log: Logger;
  readonly staffLog: StaffLog;
  readonly listedBans: ListedBans;
}

/** The longest that a server goes without being compared with the database, whatever signal was lost. */
const LONGEST_UNCHECKED = 15 * MINUTE;
/** The game writes out its whole list on its one thread, so a longer list is asked for less often. */
const PAUSE_PER_BAN_MS = 60;
const SHORTEST_PAUSE = 15 * SECOND;

function successOn({ game, config }: GameServer, kind: SanctionKind): Outcome {
  if (!(game instanceof Rust))
    return { state: "sent", note: `${game.label} has no list to read it back from.` };
  if (kind === "mute" || config.moderation.copyBans) return { state: "confirmed" };
  return { state: "sent", note: "It keeps no copy, and asks Garrison at each join." };
}

/** Keeps one server's bans and mutes as they should be. Its passes take turns. */
export class ServerSanctions {
  #turn: Promise<unknown> = Promise.resolve();
  #checking = false;
  #reconnected = true;
  #compareAt = 0;
  #listAt = 0;
  /** Of the list as Garrison left it. Another digest means that something was done in game. */
  #listDigest = 0n;
  /** Those who are muted, or whose mute or unmute waits for them to join. */
  readonly #awaited = new Set<string>();
  readonly #ledgers: Readonly<Record<SanctionKind, Ledger>>;

  constructor(
    private readonly server: GameServer,
    private readonly deps: ServerSanctionsDeps,
  ) {
    this.#ledgers = { ban: new Ledger(deps.db, server, "ban"), mute: new Ledger(deps.db, server, "mute") };
  }

  idle(): Promise<unknown> {
    return this.#turn;
  }

  /** Compares everything with the database, as soon as the server is online. */
  compare({ reconnected = false } = {}): Promise<void> {
    this.#reconnected ||= reconnected;
    this.#compareAt = 0;
    return this.check();
  }

  /** Does what is due. While nothing changes, that costs the game one list and the database nothing. */
  async check(): Promise<void> {
    if (this.#checking) return;
    this.#checking = true;
    try {
      while (this.server.rcon.state === "online" && (await this.#isDue()))
        await this.#inTurn(() => this.#compareAll());
    } catch (error) {
      this.#compareAt = 0;
      if (!isRefusal(error)) throw error;
      if (!isCutOff(error))
        this.deps.log.warn(`The bans of ${this.server.name} could not be checked: ${error.message}`);
    } finally {
      this.#checking = false;
    }
  }

  /** Brings one player's ban or mute to what is wanted, and says how that stands. */
  async apply(kind: SanctionKind, playerId: string): Promise<Outcome> {
    if (this.server.rcon.state !== "online")
      return { state: "pending", note: "It is offline, and catches up when it returns." };
    try {
      const { unsettled } = await this.#inTurn(() => this.#converge(kind, { playerId }));
      return unsettled.get(playerId) ?? successOn(this.server, kind);
    } catch (error) {
      this.#compareAt = 0;
      if (!isRefusal(error)) throw error;
      if (!isCutOff(error)) return { state: "failed", note: error.message };
      return { state: "pending", note: "It stopped answering, and catches up when it returns." };
    }
  }

  /** The game's own mutes need the player to be there, and a wipe forgets them, so they are given again. */
  async joined(playerId: string): Promise<void> {
    if (!this.#awaited.has(playerId)) return;
    const { clock } = this.deps;
    await this.#inTurn(async () => {
      if ((await muterOf(this.server.game, () => clock.now())).lasting) return;
      const ledger = this.#ledgers.mute;
      const marks = [...(await ledger.marks([playerId])).values()];
      await ledger.write(marks.map((mark) => ({ ...mark, sending: true })));
    });
    await this.apply("mute", playerId);
  }

  async #isDue(): Promise<boolean> {
    const { game } = this.server;
    const now = (): number => this.deps.clock.now().getTime();
    if (now() >= this.#compareAt) return true;
    if (!(game instanceof Rust) || now() < this.#listAt) return false;
    const bans = await game.bans();
    this.#listAt = now() + Math.min(LONGEST_UNCHECKED, SHORTEST_PAUSE + bans.length * PAUSE_PER_BAN_MS);
    return digestOfBans(bans) !== this.#listDigest || now() >= this.#compareAt;
  }

  async #compareAll(): Promise<void> {
    const { db, clock, staffLog } = this.deps;
    const { server } = this;
    const now = clock.now().getTime();
    this.#compareAt = now + LONGEST_UNCHECKED;
    this.#listAt = Math.max(this.#listAt, now + SHORTEST_PAUSE);
    const kinds = server.game instanceof Rust ? (["ban", "mute"] as const) : (["ban"] as const);
    for (const kind of kinds) {
      const { newFailures, unfinished } = await this.#converge(kind, { reconnected: this.#reconnected });
      this.#reconnected = false;
      if (unfinished) this.#compareAt = 0;
      if (newFailures.length === 0) continue;
      const title = `${plural(newFailures.length, `${kind} change`)} failed on ${server.name}`;
      await staffLog.alert(db, { title, text: listSome(newFailures, 5), server });
    }
  }

  async #converge(kind: SanctionKind, scope: Scope): Promise<Pass> {
    const { clock, listedBans } = this.deps;
    const { game } = this.server;
    const ledger = this.#ledgers[kind];
    const pass = await (kind === "ban" && game instanceof Rust
      ? listedBans.converge(ledger, game, scope)
      : convergeUnlisted(ledger, () => this.#senderOf(kind), clock.now(), scope.playerId));
    if (pass.list) {
      const before = scope.playerId === undefined ? digestOfBans(pass.list.found) : this.#listDigest;
      this.#listDigest = digestOfBans(pass.list.changed, before);
    }
    for (const wanted of pass.wanted.values()) this.#compareAt = Math.min(this.#compareAt, endOf(wanted));
    if (kind === "mute") {
      if (scope.playerId === undefined) this.#awaited.clear();
      else this.#awaited.delete(scope.playerId);
      for (const id of [...pass.wanted.keys(), ...pass.unsettled.keys()]) this.#awaited.add(id);
    }
    return pass;
  }

  async #senderOf(kind: SanctionKind): Promise<Sender> {
    const { game } = this.server;
    if (kind === "ban") return { impose: (ban) => game.ban(ban), lift: (id) => game.unban(id) };
    const { mute, unmute } = await muterOf(game, () => this.deps.clock.now());
    return { impose: mute, lift: unmute };
  }

  #inTurn<Result>(work: () => Promise<Result>): Promise<Result> {
    const result = this.#turn.then(work);
    this.#turn = result.catch(() => undefined);
    return result;
  }
}
