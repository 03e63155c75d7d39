import type { Clock } from "../core/clock.ts";
import { isRefusal } from "../core/refusal.ts";
import type { Workflow } from "./operation.ts";
import { Power } from "./power.ts";

const TRIES = 3;

/** Ends what is left of a game that has crashed or hung, and starts it. */
export function recoveryWorkflow({ clock }: { readonly clock: Clock }): Workflow<Record<string, never>> {
  return {
    kind: "recovery",
    title: "Recovery",
    async run({ server, step }) {
      const power = new Power(server, clock);
      for (let tries = 1; ; tries += 1) {
        try {
          await step(`stop-${tries}`, "Stop what is left of the game", (stopping) => power.stop(stopping));
          await step(`start-${tries}`, "Start the game", async (starting) => {
            await power.start(starting);
            await power.awaitReady(starting);
          });
          return `${server.name} is back up.`;
        } catch (error) {
          if (!isRefusal(error) || tries === TRIES) throw error;
        }
      }
    },
  };
}
