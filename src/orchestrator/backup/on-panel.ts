import type { Run } from "../operation.ts";
import { nameFor } from "./store.ts";

/** A panel's own backup is kept outside the server's folder. Returns a sentence on it, or none if there is no panel. */
export async function backUpOnPanel(run: Run<unknown>): Promise<string> {
  const panel = run.server.host?.panel;
  if (!panel) return "";
  return run.step("panel-backup", "Have the panel back up", async ({ signal, note }) => {
    const sentence = await panel.backUp(nameFor(run), signal);
    if (sentence) await note(sentence);
    return sentence && ` ${sentence}`;
  });
}
