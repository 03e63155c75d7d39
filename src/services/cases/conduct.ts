import type { Actor } from "../../core/actor.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { inline } from "../../discord/markdown.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listSome } from "../../formats/text.ts";
import { renderCommand } from "../../games/command-template.ts";
import type { Messages } from "../../messages/messages.ts";
import { directTo } from "../../outbox/destination.ts";
import type { Outbox } from "../../outbox/outbox.ts";
import type { Links } from "../links/links.ts";
import type { Roster } from "../players/roster.ts";
import type { ServerOutcome } from "../sanctions/enforcer.ts";
import type { MemberPreferences } from "../settings/member-preferences.ts";
import type { Authority, Target } from "./authority.ts";
import type { Case, CaseKind } from "./case.ts";
import { type CaseLog, fetchEvidence } from "./case-log.ts";
import type { Presets } from "./presets.ts";
import type { CaseRequest, Handled } from "./sanctions.ts";

export interface Warned extends Handled {
  /** The member to whom it is being sent as a direct message. */
  readonly discordId: string | undefined;
}

interface ConductDeps {
  readonly db: Db;
  readonly authority: Authority;
  readonly presets: Presets;
  readonly caseLog: CaseLog;
  readonly roster: Roster;
  readonly links: Links;
  readonly outbox: Outbox;
  readonly messages: Messages;
  readonly preferences: MemberPreferences;
}

function attempt(server: GameServer, act: () => Promise<ServerOutcome["state"]>): Promise<ServerOutcome> {
  return act().then(
    (state) => ({ server, state }),
    (error: unknown) => {
      if (!isRefusal(error)) throw error;
      return { server, state: error.code === "unknown_outcome" ? "sent" : "failed", note: error.message };
    },
  );
}

/** The cases that are over once they are made: kicks, warnings and notes. */
export class Conduct {
  constructor(private readonly deps: ConductDeps) {}

  async kick(actor: Actor, request: CaseRequest): Promise<Handled> {
    const { authority, roster } = this.deps;
    const { player, servers } = await authority.target(actor, "kick", request);
    const playing = await this.#playing(player.id, servers);
    if (playing.length === 0) {
      const [only] = servers.length === 1 ? servers : [];
      if (only && only.rcon.state !== "online") throw new Refusal("offline", only.rcon.fault);
      throw new Refusal("not_found", `${player.name} is not on ${only?.name ?? "any of your servers"}.`);
    }
    const entry = await this.#open(
      actor,
      "kick",
      { player, serverIds: playing.map(({ id }) => id) },
      request,
    );
    const kick = async (server: GameServer): Promise<ServerOutcome["state"]> => {
      await server.game.kick(player.id, entry.reason);
      await roster.reconcile(server);
      return roster.serversOf(player.id).includes(server) ? "sent" : "confirmed";
    };
    return {
      entry,
      outcomes: await Promise.all(playing.map((server) => attempt(server, () => kick(server)))),
    };
  }

  async warn(actor: Actor, request: CaseRequest): Promise<Warned> {
    const { authority, links, outbox, messages, preferences } = this.deps;
    const target = await authority.target(actor, "warn", request);
    const { player, servers } = target;
    const discordId = await links.discordIdOf(player.id);
    const entry = await this.#open(actor, "warn", target, request, async (tx, { reason }) => {
      if (discordId === undefined) return;
      const { language } = await preferences.of(discordId, tx);
      const values = {
        servers: listSome(
          servers.map(({ name }) => name),
          3,
          messages.wordsFor({ language }),
        ),
        reason,
      };
      const content = messages.render("warningMessage", values, { language, makeSafe: inline });
      await outbox.post(tx, directTo(discordId), { content });
    });
    const show = async ({ game, config }: GameServer): Promise<"sent"> => {
      const values = { id: player.id, name: game.plain(player.name), reason: game.plain(entry.reason) };
      await game.run(renderCommand(game, config.moderation.warnCommand ?? "", values));
      return "sent";
    };
    const playing = await this.#playing(
      player.id,
      servers.filter(({ config }) => config.moderation.warnCommand),
    );
    return {
      entry,
      discordId,
      outcomes: await Promise.all(playing.map((server) => attempt(server, () => show(server)))),
    };
  }

  async note(actor: Actor, request: CaseRequest): Promise<Handled> {
    const target = await this.deps.authority.target(actor, "note", request);
    return { entry: await this.#open(actor, "note", target, request), outcomes: [] };
  }

  /** The roster may be half a minute old, so the games are asked: the likely ones, and failing that all. */
  async #playing(playerId: string, servers: readonly GameServer[]): Promise<GameServer[]> {
    const { roster } = this.deps;
    const known = (): GameServer[] => roster.serversOf(playerId).filter((server) => servers.includes(server));
    await Promise.all(known().map((server) => roster.reconcile(server)));
    if (known().length === 0) await Promise.all(servers.map((server) => roster.reconcile(server)));
    return known();
  }

  async #open(
    actor: Actor,
    kind: CaseKind,
    target: Pick<Target, "player" | "serverIds">,
    request: CaseRequest,
    also?: (tx: Db, entry: Case) => Promise<void>,
  ): Promise<Case> {
    const { db, presets, caseLog } = this.deps;
    const evidence = await fetchEvidence(request.evidence);
    return db.transaction(async (tx) => {
      const entry = await caseLog.open(tx, actor, {
        kind,
        target,
        evidence,
        ...presets.read(request.reason),
      });
      await also?.(tx, entry);
      return entry;
    });
  }
}
