import type { Actor } from "../../core/actor.ts";
import { MINUTE } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { signal } from "../../db/signals.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { siteOf, supervisorOf } from "../../orchestrator/changeover/site.ts";
import type { Workflow } from "../../orchestrator/operation.ts";
import {
  describeUpdate,
  type UpdateDeps,
  type UpdateInput,
  updateWorkflow,
} from "../../orchestrator/update/updating.ts";
import type { Moment } from "../../schedules/moment.ts";
import { type Access, ALL_SERVERS } from "../access/access.ts";
import { amendState, stateOf } from "../maintenance/server-states.ts";
import { momentFor, timingOf } from "../maintenance/timing.ts";
import type { Begun } from "../servers/power-switch.ts";
import type { WipeCalendar } from "../wipes/calendar.ts";
import { dueWithUpdate } from "../wipes/calendar-rules.ts";
import type { Inspection, WipePlanner } from "../wipes/planner.ts";
import type { Checker, Versions } from "./checker.ts";
import { type Decision, decide, EVERYTHING, type Findings } from "./policy.ts";

export const UPDATES_SIGNAL = "updates";

export type Update = Omit<UpdateInput, "warningMs">;

export interface UpdatePlan {
  readonly server: string;
  readonly moment: Moment;
  readonly update: Update;
  /** The build and the version that the plan was made from. */
  readonly from: string;
}

export interface Report {
  readonly server: GameServer;
  readonly findings: Findings;
  /** What automatic updates would do. */
  readonly decision: Decision;
  readonly auto: boolean;
  readonly schemeFault: string | undefined;
}

interface UpdatesDeps extends UpdateDeps {
  readonly fleet: Fleet;
  readonly access: Access;
  readonly checker: Checker;
  readonly planner: WipePlanner;
  readonly wipeCalendar: WipeCalendar;
}

/** However often staff ask, GitHub's 60 requests an hour are not used up. */
const FRESH = { maxAgeMs: MINUTE };

export class Updates {
  readonly workflow: Workflow<UpdateInput>;

  constructor(private readonly deps: UpdatesDeps) {
    this.workflow = deps.operations.define(updateWorkflow(deps));
  }

  async check(actor: Actor, typed: string | undefined): Promise<Report[]> {
    const { checker } = this.deps;
    const reports = (await this.#rustServers(actor, typed)).map(async (server) => {
      const [findings, policy] = await Promise.all([checker.check(server, FRESH), checker.policyOf(server)]);
      return {
        server,
        findings,
        decision: decide(findings, policy),
        auto: await this.#isAuto(server),
        schemeFault: policy.fault,
      };
    });
    return Promise.all(reports);
  }

  /** Contacts nothing but the servers. */
  async versions(
    actor: Actor,
    typed: string | undefined,
  ): Promise<(Versions & { readonly server: GameServer })[]> {
    const servers = await this.#rustServers(actor, typed);
    return Promise.all(
      servers.map(async (server) => ({ server, ...(await this.deps.checker.versionsOf(server)) })),
    );
  }

  /** With `enabled` undefined, it only reports. */
  async auto(
    actor: Actor,
    typed: string | undefined,
    enabled: boolean | undefined,
  ): Promise<{ server: GameServer; auto: boolean }> {
    const { access, db } = this.deps;
    const server = await access.pick(actor, "update.auto", typed);
    if (server.config.game !== "rust")
      throw new Refusal("unsupported", `Updates are for Rust, which ${server.name} does not run.`);
    if (enabled !== undefined) {
      await access.perform(
        actor,
        { permission: "update.auto", server, detail: enabled ? "on" : "off" },
        async () => {
          await amendState(db, server, {
            autoUpdate: enabled === server.config.updates.auto ? null : enabled,
          });
          await signal(db, UPDATES_SIGNAL);
        },
      );
    }
    return { server, auto: await this.#isAuto(server) };
  }

  async plan(
    actor: Actor,
    request: {
      readonly server?: string | undefined;
      readonly in?: string | undefined;
      readonly override?: boolean | undefined;
    },
  ): Promise<{ plan: UpdatePlan; server: GameServer; inspection: Inspection | undefined }> {
    const { access, checker, operations, planner, clock } = this.deps;
    const { override = false } = request;
    const server = await access.pick(actor, "update.start", request.server);
    if (override) await access.require(actor, "update.override", server);
    this.#requireUpdatable(server);
    await operations.requireIdle(server);
    const moment = momentFor(server, request.in, clock.now());
    const findings = await checker.check(server, FRESH, { maxAgeMs: 0 });
    const decision = decide(findings, EVERYTHING, override);
    if (decision.action !== "install") {
      const faults = decision.action === "none" ? [findings.game.fault, findings.framework?.fault] : [];
      const advice =
        decision.action === "wait" &&
        !override &&
        findings.game.state !== "current" &&
        "To go ahead anyway, add override:true.";
      throw new Refusal(
        "conflict",
        [`${server.name} is not updated.`, decision.why, ...faults, advice].filter(Boolean).join(" "),
      );
    }
    const update = await this.updateFor(server, decision, override);
    const plan = { server: server.id, moment, update, from: await this.#fingerprint(server) };
    return { plan, server, inspection: update.wipe && (await planner.inspect(server, update.wipe)) };
  }

  async begin(actor: Actor, { server: id, moment, update, from }: UpdatePlan): Promise<Begun> {
    const { access, operations, clock, db } = this.deps;
    const server = await access.pick(actor, "update.start", id);
    if (update.override) await access.require(actor, "update.override", server);
    const detail = describeUpdate(update) + (update.override ? ", overriding the wait" : "");
    return access.perform(actor, { permission: "update.start", server, detail }, async () => {
      await operations.requireIdle(server);
      if (from !== (await this.#fingerprint(server)))
        throw new Refusal("conflict", `${server.name} has changed since the preview. Run the command again.`);
      const { dueAt, warningMs } = timingOf(server, moment, clock.now());
      const order = { server, input: { ...update, warningMs }, initiator: actor, dueAt };
      return { server, operation: await db.transaction((tx) => operations.begin(tx, this.workflow, order)) };
    });
  }

  /** On a guess alone, no world is set aside, unless the calendar has the monthly wipe at that time. */
  async updateFor(
    server: GameServer,
    { build, release, monthly }: Decision & { action: "install" },
    override: boolean,
  ): Promise<Update> {
    const { wipeCalendar, planner, clock } = this.deps;
    this.#requireUpdatable(server);
    if (build && (await server.host?.panel?.updatesAtStart()) === false)
      throw new Refusal(
        "unsupported",
        `Only the panel can update ${server.name}, and its AUTO_UPDATE is 0. Set that to 1.`,
      );
    const planned = monthly && dueWithUpdate(await wipeCalendar.upcoming(server, 8), clock.now(), monthly);
    const wipe = planned || monthly === "certain" ? await planner.specFor(server, {}, planned) : undefined;
    return { build, release, override, monthly: monthly !== undefined, wipe };
  }

  async #fingerprint(server: GameServer): Promise<string> {
    const { build, running } = await this.deps.checker.versionsOf(server);
    return `${build?.id}/${running?.version}`;
  }

  #requireUpdatable(server: GameServer): void {
    const { toolbox } = siteOf(server);
    supervisorOf(server);
    const sharer = this.deps.fleet.all.find(
      (other) =>
        other !== server &&
        other.host?.directory === server.host?.directory &&
        other.host?.toolbox?.machine === toolbox.machine,
    );
    if (sharer)
      throw new Refusal(
        "unsupported",
        `${server.name} shares its folder with ${sharer.name}, whose files would change while it runs. Give each its own.`,
      );
  }

  async #isAuto(server: GameServer): Promise<boolean> {
    return (await stateOf(this.deps.db, server)).autoUpdate ?? server.config.updates.auto;
  }

  async #rustServers(actor: Actor, typed: string | undefined): Promise<GameServer[]> {
    const servers = await this.deps.access.pickMany(actor, "update.check", typed ?? ALL_SERVERS);
    const rust = servers.filter(({ config }) => config.game === "rust");
    if (rust.length > 0) return rust;
    throw new Refusal("unsupported", "Updates are for Rust servers.");
  }
}
