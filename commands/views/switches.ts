import { batchesOf } from "../../src/core/batches.ts";
import { button, type Row, row } from "../../src/discord/message.ts";
import { type Action, action, type Press, type Reply } from "../../src/dispatch/command.ts";
import type { Services } from "../../src/services/index.ts";

/** Under a public message, a press opens a copy for the presser alone. Under that copy, it changes it in place. */
export type Surface = "open" | "redraw";

export interface Switch {
  readonly label: string;
  readonly icon?: string;
  /** What is shown after a press. */
  readonly to: readonly string[];
  readonly active: boolean;
}

/** Rows of buttons that choose a view. `group` tells apart two buttons that lead to the same one. */
export function switchRows(
  name: string,
  surface: Surface,
  group: number,
  switches: readonly Switch[],
): Row[] {
  const buttons = switches.map(({ label, icon, to, active }) => ({
    ...button(`${name}.${surface}`, [group, ...to].join(":"), label, active ? "primary" : "secondary"),
    emoji: icon === undefined ? undefined : { name: icon },
  }));
  return batchesOf(buttons, buttons.length > 5 ? 4 : 5).map((batch) => row(...batch));
}

export function switchActions(
  name: string,
  show: (actor: Press["actor"], view: readonly string[], services: Services) => Promise<Reply>,
): Action[] {
  const run: Action["run"] = ({ actor, value }, services) => show(actor, value.split(":").slice(1), services);
  return [
    action({ name: `${name}.open`, permission: "public", effect: "reads", run }),
    action({ name: `${name}.redraw`, permission: "public", effect: "reads", updates: true, run }),
  ];
}
