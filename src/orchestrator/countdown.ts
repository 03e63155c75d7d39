import { type Clock, MINUTE, msUntil, SECOND } from "../core/clock.ts";
import { messageOf } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { tolerate } from "../core/refusal.ts";
import type { Signals } from "../db/signals.ts";
import type { GameServer } from "../fleet/game-server.ts";
import { formatDuration } from "../formats/duration.ts";
import type { TemplateValues } from "../formats/template.ts";
import { renderCommand } from "../games/command-template.ts";
import type { MessageKey } from "../messages/catalogue.ts";
import type { Messages } from "../messages/messages.ts";
import { nextPoint } from "./countdown-points.ts";
import { Ended, type Run, type Step } from "./operation.ts";
import { OPERATIONS_SIGNAL, type Operations } from "./operations.ts";

export interface CountdownDeps {
  readonly operations: Operations;
  readonly signals: Signals;
  readonly messages: Messages;
  readonly clock: Clock;
  readonly log: Logger;
}

/** What players read. The first two take `{seconds}` and `{reason}`. */
export interface Notices {
  readonly announced: MessageKey;
  readonly tick: MessageKey;
  readonly cancelled: MessageKey;
  readonly reason: string;
}

/** Later than this, players have forgotten the warning, and others have joined who never saw it. */
export const LATE_LIMIT: number = 10 * MINUTE;

const POLL = 5 * SECOND;

export function refuseIfLate({ dueAt }: Run<unknown>, clock: Clock): void {
  const late = -msUntil(clock, dueAt);
  if (late <= LATE_LIMIT) return;
  throw new Ended(
    "missed",
    `Garrison was not running when it was due, ${formatDuration(late)} ago. The server was left as it is.`,
  );
}

/** A player-facing text in the server's language, with its values made safe for that game's chat. */
export function playerText(
  messages: Messages,
  server: GameServer,
  key: MessageKey,
  values: TemplateValues = {},
): string {
  return messages.render(key, values, {
    language: server.language,
    makeSafe: (value) => server.game.plain(value),
  });
}

/**
 * Warns players until the operation is due, and ends at its point of no return. It keeps no state but the due
 * time, so after a crash it carries on from the clock.
 */
export class Countdown {
  constructor(
    private readonly run: Run<unknown>,
    private readonly notices: Notices,
    private readonly deps: CountdownDeps,
  ) {}

  async play(step: Step): Promise<void> {
    const { clock, operations } = this.deps;
    const { id, server, dueAt } = this.run;
    const { countdown, countdownPoints } = server.config.restart;
    const shape = { from: countdown / SECOND, points: countdownPoints?.map((ms) => ms / SECOND) };
    const secondsLeft = (): number => Math.max(0, msUntil(clock, dueAt) / SECOND);

    let point = Math.round(secondsLeft());
    if (!step.resumed && point > 0) this.#tell(this.notices.announced, point);
    while (point > 0) {
      if (point <= shape.from && (await this.#maySkip())) {
        await step.note("Skipped, because nobody is playing.");
        break;
      }
      point = nextPoint(Math.min(point, Math.ceil(secondsLeft())), shape);
      await this.#waitUntilLeft(point, step.signal);
      if (point > 0 && point - secondsLeft() < 2) this.#tell(this.notices.tick, point);
      operations.events.emit("tick", { operationId: id, server: server.id, secondsLeft: point });
    }
    refuseIfLate(this.run, clock);
    if (!(await operations.commit(id))) await this.#stopIfCancelled();
  }

  async #maySkip(): Promise<boolean> {
    const { game, config } = this.run.server;
    if (!config.restart.skipWhenEmpty) return false;
    const info = await game.info(POLL).catch(tolerate());
    return info?.players === 0 && !info.joining && !info.queued;
  }

  async #waitUntilLeft(seconds: number, stopping: AbortSignal): Promise<void> {
    const { clock, signals } = this.deps;
    for (;;) {
      const nap = new AbortController();
      const wake = (): void => nap.abort();
      const unsubscribe = signals.on(OPERATIONS_SIGNAL, wake);
      stopping.addEventListener("abort", wake);
      try {
        stopping.throwIfAborted();
        await this.#stopIfCancelled();
        const wait = msUntil(clock, this.run.dueAt) - seconds * SECOND;
        if (wait <= 0) return;
        await clock.sleep(Math.min(wait, POLL), nap.signal);
      } finally {
        unsubscribe();
        stopping.removeEventListener("abort", wake);
      }
    }
  }

  async #stopIfCancelled(): Promise<void> {
    const canceller = (await this.deps.operations.get(this.run.id))?.cancelledBy;
    if (!canceller) return;
    this.#tell(this.notices.cancelled);
    throw new Ended("cancelled", `Cancelled by ${canceller.name}.`);
  }

  /** Nothing waits for a notice: a slow game must not make the countdown late. */
  #tell(key: MessageKey, seconds?: number): void {
    const { server } = this.run;
    const { chatNotices, tickCommand } = server.config.restart;
    const values = { seconds: seconds ?? 0, reason: this.notices.reason };
    const report = (error: unknown): void =>
      this.deps.log.warn(`A notice did not reach ${server.name}: ${messageOf(error)}`);
    if (chatNotices) server.game.say(playerText(this.deps.messages, server, key, values)).catch(report);
    if (tickCommand && seconds !== undefined)
      server.game.run(renderCommand(server.game, tickCommand, values)).catch(report);
  }
}
