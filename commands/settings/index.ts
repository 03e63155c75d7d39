import { Refusal } from "../../src/core/refusal.ts";
import { command } from "../../src/dispatch/command.ts";
import { matching, option, type Suggestion } from "../../src/dispatch/option.ts";
import { suggest, truncate } from "../../src/formats/text.ts";
import { ENGLISH } from "../../src/messages/catalogue.ts";
import { phrase } from "../../src/messages/words.ts";
import { localise } from "../../src/services/settings/model.ts";
import type { Screen } from "../../src/services/settings/navigator.ts";
import type { Node } from "../../src/services/settings/tree.ts";
import { carryOut } from "./actions.ts";
import { labelOf } from "./lines.ts";
import { ACTIONS } from "./state.ts";
import { settingsView } from "./view.ts";

function valuesOn({ parts }: Screen): Node[] {
  return parts.flatMap(({ nodes }) => nodes).filter(({ bound }) => bound);
}

function named(screen: Screen, typed: string): Node {
  const nodes = valuesOn(screen);
  const names = (node: Node): string[] => [node.entry.id, labelOf(node, screen.language)];
  const found =
    nodes.find(({ entry }) => entry.id === typed) ??
    nodes.find((node) => names(node).some((name) => name.toLowerCase() === typed.toLowerCase()));
  if (found) return found;
  if (screen.page.perServer && !screen.server)
    throw new Refusal("invalid_input", phrase("settingsWhichServer"));
  const ids = nodes.map(({ entry }) => entry.id);
  throw new Refusal("not_found", (words) =>
    words("settingUnknown", { name: truncate(typed, 60), hint: suggest(typed, ids, words) }),
  );
}

export const settings = command({
  name: "settings",
  description: ENGLISH.aboutSettings,
  permission: "public",
  private: true,
  options: {
    page: option
      .text(ENGLISH.aboutSettingsOptionPage, {
        async complete({ actor, typed }, { settingsNavigator }) {
          const language = await settingsNavigator.languageOf(actor);
          const pages = settingsNavigator.pagesFor(actor);
          return matching(
            pages.map(({ id, title }) => ({ name: `${localise(title, language)} (${id})`, value: id })),
            typed,
          );
        },
      })
      .optional(),
    server: option.server().optional(),
    setting: option
      .text(ENGLISH.aboutSettingsOptionSetting, {
        async complete({ actor, typed, options: { page, server } }, { settingsNavigator }) {
          const address = { page: String(page ?? "me"), server: server ? String(server) : undefined };
          const screen = await settingsNavigator.open(actor, address);
          const suggestion = (node: Node): Suggestion => ({
            name: labelOf(node, screen.language),
            value: node.entry.id,
          });
          return matching(valuesOn(screen).map(suggestion), typed);
        },
      })
      .optional(),
    value: option.text(ENGLISH.aboutSettingsOptionValue, { max: 4000 }).optional(),
  },
  async run(call, services) {
    const { server, setting, value } = call.args;
    if (setting === undefined && value !== undefined)
      throw new Refusal("invalid_input", phrase("settingWhich"));
    if (setting === undefined) return settingsView(call, { page: call.args.page, server }, services);
    const screen = await services.settingsNavigator.open(call.actor, {
      page: call.args.page ?? "me",
      server,
    });
    const node = named(screen, setting);
    const folded = screen.parts.filter(
      ({ section, nodes }) => section.collapsible === "collapsed" && nodes.includes(node),
    );
    const state = { ...screen.address, focus: node.id, toggled: folded.map(({ id }) => id) };
    if (value === undefined) return settingsView(call, state, services);
    const order = { address: screen.address, node: node.id, intent: { kind: "set", text: value } } as const;
    return carryOut(
      { ...call, ask: (plan, next) => call.ask(ACTIONS.change, plan, next) },
      order,
      state,
      services,
    );
  },
});
