import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import type { Permission } from "../../core/permissions.ts";
import { Refusal } from "../../core/refusal.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listSome } from "../../formats/text.ts";
import { MOD_FILES, type ModFile } from "../../games/schedule1/files.ts";
import { bypassesVerification } from "../../games/schedule1/permissions.ts";
import {
  applyChange,
  type Companion,
  type ModRules,
  type PolicyChange,
  rulesOf,
  same,
  switchWarnings,
} from "../../games/schedule1/policy.ts";
import { type ReportedMod, type Verdict, verdictOn } from "../../games/schedule1/verdict.ts";
import type { Access } from "../access/access.ts";
import type { StoredValues } from "../settings/stored-values.ts";
import { type ModFileEdit, type ModFiles, modsOf } from "./mod-files.ts";

export type ModChange = PolicyChange | { readonly kind: "strict"; readonly on: boolean };

export interface ModPlan {
  readonly server: string;
  readonly change: ModChange;
  readonly seen: string;
}

export interface ModStatus {
  readonly server: GameServer;
  readonly rules: ModRules;
  readonly warnings: readonly string[];
  readonly needsRestart: boolean;
}

interface ModsDeps {
  readonly access: Access;
  readonly values: StoredValues;
  readonly modFiles: ModFiles;
  readonly clock: Clock;
}

const COMPANIONS = "companions";

export function runsMods({ config }: GameServer): boolean {
  return config.game === "schedule1";
}

/** The client mod policy of Schedule I servers. */
export class Mods {
  constructor(private readonly deps: ModsDeps) {}

  async status(actor: Actor, typed: string | undefined): Promise<ModStatus> {
    const server = await this.#pick(actor, "mods.view", typed);
    const { rules, warnings } = await this.#read(server);
    return { server, rules, warnings, needsRestart: await this.deps.modFiles.needsRestart(server) };
  }

  /** By the files as they are now. With a Steam id, a player who may skip verification passes. */
  async verify(
    actor: Actor,
    request: { server?: string | undefined; mods: readonly ReportedMod[]; steamId?: string | undefined },
  ): Promise<Verdict> {
    const { modFiles, clock } = this.deps;
    const server = await this.#pick(actor, "mods.view", request.server);
    if (request.steamId !== undefined) {
      const { document } = await modFiles.open(server, MOD_FILES.permissions);
      if (bypassesVerification(document, request.steamId, clock.now()))
        return { allowed: true, reason: "This player holds clientmods.policy.bypass, and is not verified." };
    }
    return verdictOn(request.mods, (await this.#read(server)).rules);
  }

  async plan(
    actor: Actor,
    typed: string | undefined,
    change: ModChange,
  ): Promise<{ plan: ModPlan; server: GameServer; file: ModFile; rules: ModRules }> {
    const server = await this.#pick(actor, "mods.edit", typed);
    const { file, seen } = await this.deps.modFiles.draft(server, await this.#editFor(server, change));
    const { rules } = await this.#read(server, file);
    return { plan: { server: server.id, change, seen }, server, file, rules };
  }

  async apply(actor: Actor, plan: ModPlan): Promise<ModStatus & { file: ModFile }> {
    const { access, modFiles } = this.deps;
    const server = await this.#pick(actor, "mods.edit", plan.server);
    const detail = Object.values(plan.change).join(" ");
    const file = await access.perform(actor, { permission: "mods.edit", server, detail }, async () =>
      modFiles.commit(server, await this.#editFor(server, plan.change), plan.seen),
    );
    return { server, file, ...(await this.#read(server)), needsRestart: await modFiles.needsRestart(server) };
  }

  /** Replaces an earlier entry for the same mod. */
  async addCompanion(actor: Actor, typed: string | undefined, companion: Companion): Promise<GameServer> {
    const server = await this.#pick(actor, "mods.edit", typed);
    await this.#changeCompanions(actor, server, `add companion ${companion.modId}`, (added) => [
      ...added.filter(({ modId }) => !same(modId, companion.modId)),
      companion,
    ]);
    return server;
  }

  async removeCompanion(actor: Actor, typed: string | undefined, mod: string): Promise<GameServer> {
    const server = await this.#pick(actor, "mods.edit", typed);
    await this.#changeCompanions(actor, server, `remove companion ${mod}`, (added) => {
      const kept = added.filter(({ modId }) => !same(modId, mod));
      if (server.config.mods.companions.some(({ modId }) => same(modId, mod)) && kept.length === added.length)
        throw new Refusal("conflict", `${mod} is listed in garrison.toml. Remove it there.`);
      if (kept.length === added.length) throw new Refusal("not_found", `${mod} is not a companion.`);
      return kept;
    });
    return server;
  }

  #changeCompanions(
    actor: Actor,
    server: GameServer,
    detail: string,
    change: (added: readonly Companion[]) => Companion[],
  ): Promise<void> {
    return this.deps.access.perform(actor, { permission: "mods.edit", server, detail }, () =>
      this.deps.values.update(modsOf(server), COMPANIONS, (old = []) => change(old as Companion[])),
    );
  }

  async #editFor(server: GameServer, change: ModChange): Promise<ModFileEdit> {
    if (change.kind === "strict") {
      return {
        path: MOD_FILES.config,
        apply: (config) => config.set("authentication", "strictClientModMode", change.on),
      };
    }
    const companions = await this.#companions(server);
    return { path: MOD_FILES.policy, apply: (policy) => applyChange(policy, change, companions) };
  }

  async #companions(server: GameServer): Promise<Companion[]> {
    const added = (await this.deps.values.get(modsOf(server), COMPANIONS)) ?? [];
    const configured = server.config.mods.companions.map((companion) => ({
      ...companion,
      displayName: companion.displayName ?? companion.modId,
      minVersion: companion.minVersion ?? "",
    }));
    return [...configured, ...(added as Companion[])];
  }

  /** With a draft, the rules as they would be once it is written. */
  async #read(server: GameServer, draft?: ModFile): Promise<Pick<ModStatus, "rules" | "warnings">> {
    const open = async (path: string): Promise<ModFile> =>
      draft?.path === path ? draft : this.deps.modFiles.open(server, path);
    const [config, policy, companions] = await Promise.all([
      open(MOD_FILES.config),
      open(MOD_FILES.policy),
      this.#companions(server),
    ]);
    const rules = rulesOf(config.document, policy.document, companions);
    return {
      rules,
      warnings: [
        ...config.document.warnings,
        ...switchWarnings(config.document),
        ...policy.document.warnings,
      ],
    };
  }

  /** Servers of other games are never meant. */
  async #pick(actor: Actor, permission: Permission, typed: string | undefined): Promise<GameServer> {
    const { access } = this.deps;
    await access.require(actor, permission);
    const candidates = access.serversFor(actor, permission).filter(runsMods);
    const named = typed ?? candidates[0]?.id;
    if (named === undefined)
      throw new Refusal("not_found", 'Client mods need a server with game = "schedule1", and you have none.');
    if (typed === undefined && candidates.length > 1)
      throw new Refusal("invalid_input", `Say which server: ${listSome(candidates.map(({ id }) => id))}.`);
    const server = await access.pick(actor, permission, named);
    if (runsMods(server)) return server;
    throw new Refusal("unsupported", `${server.name} does not run DedicatedServerMod.`);
  }
}
