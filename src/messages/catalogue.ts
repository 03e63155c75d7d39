import commands from "../../locales/en/commands.json" with { type: "json" };
import common from "../../locales/en/common.json" with { type: "json" };
import community from "../../locales/en/community.json" with { type: "json" };
import maintenance from "../../locales/en/maintenance.json" with { type: "json" };
import moderation from "../../locales/en/moderation.json" with { type: "json" };
import panel from "../../locales/en/panel.json" with { type: "json" };
import refusals from "../../locales/en/refusals.json" with { type: "json" };
import restart from "../../locales/en/restart.json" with { type: "json" };
import world from "../../locales/en/world.json" with { type: "json" };

/** Every text that players read, in English. */
export const ENGLISH = {
  ...restart,
  ...maintenance,
  ...moderation,
  ...community,
  ...panel,
  ...world,
  ...commands,
  ...common,
  ...refusals,
} as const;

export type MessageKey = keyof typeof ENGLISH;

const COMMAND_KEYS = new Map(Object.entries(commands).map(([key, text]) => [text, key as MessageKey]));

/** The key of a description or heading that members are shown. Those of staff commands have none. */
export function keyOfDescription(description: string): MessageKey | undefined {
  return COMMAND_KEYS.get(description);
}
