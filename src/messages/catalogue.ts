import community from "../../locales/en/community.json" with { type: "json" };
import maintenance from "../../locales/en/maintenance.json" with { type: "json" };
import moderation from "../../locales/en/moderation.json" with { type: "json" };
import panel from "../../locales/en/panel.json" with { type: "json" };
import plugins from "../../locales/en/plugins.json" with { type: "json" };
import restart from "../../locales/en/restart.json" with { type: "json" };
import telemetry from "../../locales/en/telemetry.json" with { type: "json" };
import world from "../../locales/en/world.json" with { type: "json" };

/** Every text that players read, in English. */
export const ENGLISH = {
  ...restart,
  ...maintenance,
  ...moderation,
  ...community,
  ...telemetry,
  ...plugins,
  ...panel,
  ...world,
} as const;

export type MessageKey = keyof typeof ENGLISH;
