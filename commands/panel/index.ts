import { Refusal } from "../../src/core/refusal.ts";
import { form } from "../../src/discord/components.ts";
import { literal } from "../../src/discord/markdown.ts";
import { button, type Message, row } from "../../src/discord/message.ts";
import { buttonsOf } from "../../src/discord/plain-text.ts";
import { type Action, action, type Call, command, type Press } from "../../src/dispatch/command.ts";
import { matching, option } from "../../src/dispatch/option.ts";
import { digestOf } from "../../src/formats/digest.ts";
import { ENGLISH } from "../../src/messages/catalogue.ts";
import { phrase } from "../../src/messages/words.ts";
import type { Services } from "../../src/services/index.ts";
import type { Position, Rendering } from "../../src/services/panel/panel.ts";
import type { TabButton } from "../../src/services/panel/tab.ts";
import type { State } from "../settings/state.ts";
import { settingsView } from "../settings/view.ts";
import { ACTIONS, itemsOf, panelView } from "./view.ts";

type Caller = Pick<Call, "actor" | "memory">;

function wayBack(id: string): string {
  return `${ACTIONS.go}:${id}:show`;
}

function settingsAt(page: string, { server }: Rendering, id: string): State {
  return { page, server: server?.id, from: { page, customId: wayBack(id) } };
}

async function show(
  { actor, memory }: Caller,
  position: Position,
  services: Services,
  content?: string,
): Promise<Message> {
  const rendering = await services.panel.render(actor, position);
  const language = await services.settingsNavigator.languageOf(actor);
  return {
    ...(await panelView(rendering, memory, language, services.messages.wordsFor({ language }))),
    content,
  };
}

async function switchTab(
  caller: Caller,
  from: Position,
  tab: string | undefined,
  services: Services,
): Promise<Message> {
  const complaints = await services.panel.switch(caller.actor, from.tab, tab);
  return show(caller, { tab, server: from.server }, services, literal(complaints.join("\n")));
}

/** A result of a few words stands above the refreshed tab. A larger one takes its place, with a way back. */
async function report(
  press: Press,
  id: string,
  position: Position,
  result: Message,
  services: Services,
): Promise<Message> {
  const { content, embeds = [], files = [], components = [] } = result;
  if (embeds.length + files.length + components.length === 0) return show(press, position, services, content);
  const isPreview = buttonsOf(result).some(({ custom_id }) => custom_id.startsWith("confirm:"));
  const words = await services.callers.wordsFor(press.actor);
  const back = row(button(ACTIONS.go, `${id}:show`, words("panelBack")));
  return isPreview ? result : { ...result, components: [...components.slice(0, 4), back] };
}

export const panel = command({
  name: "panel",
  description: ENGLISH.aboutPanel,
  permission: "public",
  private: true,
  effect: "reads",
  options: {
    tab: option
      .text(ENGLISH.aboutPanelOptionTab, {
        complete: ({ actor, typed }, services) =>
          matching(
            services.panel.tabsFor(actor).map(({ id }) => ({ name: id, value: id })),
            typed,
          ),
      })
      .optional(),
    server: option.server().optional(),
  },
  async run(call, services) {
    const { actor, args } = call;
    const server = args.server && (await services.access.pick(actor, "public", args.server)).id;
    return switchTab(
      call,
      { server },
      args.tab?.toLowerCase() ?? services.panel.tabsFor(actor)[0]?.id,
      services,
    );
  },
});

async function pick(press: Press, id: string, position: Position, services: Services): Promise<Message> {
  const rendering = await services.panel.render(press.actor, position);
  const { tab, server } = rendering;
  const item = itemsOf(rendering).find((each) => digestOf(each.id) === press.values[0]);
  if (item?.settings !== undefined)
    return settingsView(press, settingsAt(item.settings, rendering, id), services);
  const next =
    tab.perServer && !server ? { tab: tab.id, server: item?.id } : { ...position, selected: item?.id };
  return show(press, next, services);
}

const go = action({
  name: ACTIONS.go,
  permission: "public",
  effect: "reads",
  updates: true,
  async run(press, services) {
    const [id = "", verb] = press.value.split(":");
    const position = await press.memory.recall<Position>(id);
    const { tab, page = 1 } = position;
    if (press.after) return report(press, id, position, press.after, services);
    switch (verb) {
      case "tab":
        return switchTab(press, position, press.values[0], services);
      case "close": {
        const complaints = await services.panel.switch(press.actor, tab, undefined);
        const words = await services.callers.wordsFor(press.actor);
        return { content: literal([words("panelClosed"), ...complaints].join("\n")) };
      }
      case "pick":
        return pick(press, id, position, services);
      case "servers":
        return show(press, { tab }, services);
      case "previous":
      case "next":
        return show(
          press,
          { ...position, selected: undefined, page: Math.max(1, page + (verb === "next" ? 1 : -1)) },
          services,
        );
      default:
        return show(press, position, services);
    }
  },
});

/** The tab is asked again, so a button that it would no longer offer does nothing. */
async function buttonOf(
  press: Press,
  services: Services,
): Promise<{ id: string; pressed: TabButton } & Rendering> {
  const [id = "", digest] = press.value.split(":");
  const rendering = await services.panel.render(press.actor, await press.memory.recall<Position>(id));
  const pressed = rendering.view.buttons?.find(({ label }) => digestOf(label) === digest);
  if (!pressed) throw new Refusal("conflict", phrase("panelStale"));
  return { ...rendering, id, pressed };
}

const act = action({
  name: ACTIONS.press,
  permission: "public",
  updates: true,
  async run(press, services) {
    const { id, pressed, ...rendering } = await buttonOf(press, services);
    const { position } = rendering;
    const answers = Object.fromEntries(
      (pressed.asks ?? []).map(({ name }) => [name, press.fields[name] ?? ""]),
    );
    if ("settings" in pressed)
      return settingsView(press, settingsAt(pressed.settings, rendering, id), services);
    if ("press" in pressed)
      return show(press, position, services, literal((await pressed.press(answers)) ?? ""));
    const result = await press.invoke(pressed.command, { ...answers, ...pressed.options }, wayBack(id));
    return report(press, id, position, result, services);
  },
});

const ask = action({
  name: ACTIONS.form,
  permission: "public",
  effect: "asks",
  async run(press, services) {
    const { label, asks = [] } = (await buttonOf(press, services)).pressed;
    return { modal: form(ACTIONS.press, press.value, label, asks.slice(0, 5)) };
  },
});

export const panelActions: readonly Action[] = [go, act, ask];
