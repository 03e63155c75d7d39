import causes from "../../locales/en/causes.json" with { type: "json" };
import choices from "../../locales/en/choices.json" with { type: "json" };
import commands from "../../locales/en/commands.json" with { type: "json" };
import common from "../../locales/en/common.json" with { type: "json" };
import community from "../../locales/en/community.json" with { type: "json" };
import input from "../../locales/en/input.json" with { type: "json" };
import maintenance from "../../locales/en/maintenance.json" with { type: "json" };
import moderation from "../../locales/en/moderation.json" with { type: "json" };
import names from "../../locales/en/names.json" with { type: "json" };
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
  ...names,
  ...choices,
  ...common,
  ...refusals,
  ...input,
  ...causes,
} as const;

export type MessageKey = keyof typeof ENGLISH;

type KeyFinder = (english: string) => MessageKey | undefined;

/** For texts that are declared or stored in English, and worded only where a member reads them. */
function finderOf(texts: Readonly<Record<string, string>>): KeyFinder {
  const keys = new Map(Object.entries(texts).map(([key, text]) => [text, key as MessageKey]));
  return (english) => keys.get(english);
}

/** The key of a description or heading that members are shown. Those of staff commands have none. */
export const keyOfDescription: KeyFinder = finderOf(commands);
/** Of a command or an option. */
export const keyOfName: KeyFinder = finderOf(names);
export const keyOfChoice: KeyFinder = finderOf(choices);
/** What a game or the operating system said has none. */
export const keyOfCause: KeyFinder = finderOf(causes);
