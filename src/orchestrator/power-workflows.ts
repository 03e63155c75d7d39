import { formatDuration } from "../formats/duration.ts";
import { Countdown, type CountdownDeps, playerText, refuseIfLate } from "./countdown.ts";
import type { Run, Workflow } from "./operation.ts";
import { Power } from "./power.ts";

export interface RestartInput {
  readonly cause: "daily" | "command" | "framework";
  /** Go on even if the game cannot be saved. */
  readonly force: boolean;
}

export const CANCEL_RESTART = "restart.cancel";

const REASONS = {
  daily: "restartReasonDaily",
  command: "restartReasonCommand",
  framework: "restartReasonFramework",
} as const;

function reasonFor(
  { reason, input, initiator, server }: Run<RestartInput>,
  { messages }: CountdownDeps,
): string {
  const key = REASONS[input.cause];
  return reason ?? messages.render(key, { initiator: initiator.name }, { language: server.language });
}

export function restartWorkflow(deps: CountdownDeps): Workflow<RestartInput> {
  const { clock, messages } = deps;
  return {
    kind: "restart",
    title: "Restart",
    cancelAction: CANCEL_RESTART,
    async run(run) {
      const { server, input } = run;
      const power = new Power(server, clock);
      const reason = reasonFor(run, deps);
      const notices = {
        announced: "restartAnnounced",
        tick: "restartTick",
        cancelled: "restartCancelled",
        reason,
      } as const;

      await run.step("countdown", "Count down", (step) => new Countdown(run, notices, deps).play(step));
      await run.step("save", "Save the world", (step) => {
        refuseIfLate(run, clock);
        return power.save(step, input.force);
      });
      const downAt = await run.step("kick", "Kick the players", async (step) => {
        if (step.resumed) refuseIfLate(run, clock);
        await power.kickEveryone(step, playerText(messages, server, "restartKick", { reason }));
        return clock.now().getTime();
      });
      await run.step("stop", "Stop the game", (step) => power.stop(step));
      await run.step("start", "Start the game", (step) => power.start(step));
      await run.step("ready", "Wait until players can join", (step) => power.awaitReady(step));
      return `${server.name} is back up after ${formatDuration(clock.now().getTime() - downAt)}.`;
    },
  };
}

export function stopWorkflow({ clock, messages }: CountdownDeps): Workflow<{ readonly force: boolean }> {
  return {
    kind: "stop",
    title: "Stop",
    async run({ server, input, step }) {
      const power = new Power(server, clock);
      const reason = playerText(messages, server, "stopKick");
      await step("save", "Save the world", (saving) => power.save(saving, input.force));
      await step("kick", "Kick the players", (kicking) => power.kickEveryone(kicking, reason));
      await step("stop", "Stop the game", (stopping) => power.stop(stopping));
      const caveat = server.host?.supervisor ? "" : " Whatever starts it may start it again.";
      return `${server.name} has stopped.${caveat}`;
    },
  };
}

export function startWorkflow({ clock }: CountdownDeps): Workflow<Record<string, never>> {
  return {
    kind: "start",
    title: "Start",
    async run({ server, step }) {
      const power = new Power(server, clock);
      await step("start", "Start the game", (starting) => power.start(starting));
      await step("ready", "Wait until players can join", (waiting) => power.awaitReady(waiting));
      return `${server.name} is up.`;
    },
  };
}
