import { Refusal } from "../../src/core/refusal.ts";
import { form, LONGEST_INPUT } from "../../src/discord/components.ts";
import { literal } from "../../src/discord/markdown.ts";
import type { Message } from "../../src/discord/message.ts";
import { type Action, action, type Call, type Press } from "../../src/dispatch/command.ts";
import { truncate } from "../../src/formats/text.ts";
import type { Services } from "../../src/services/index.ts";
import { stepped } from "../../src/services/settings/input.ts";
import type { Intent } from "../../src/services/settings/intents.ts";
import { localise } from "../../src/services/settings/model.ts";
import { gone, type Screen } from "../../src/services/settings/navigator.ts";
import { nodeIn, OPENED, type Order, type SettingsPlan } from "../../src/services/settings/settings.ts";
import { fingerprintOf, itemOf, type Node } from "../../src/services/settings/tree.ts";
import { previewOf } from "../views/preview.ts";

import { labelOf, typedValue } from "./lines.ts";
import { ACTIONS, type State } from "./state.ts";
import { readerOf, settingsView, titleOf } from "./view.ts";

interface Pressed {
  readonly id: string;
  readonly state: State;
  readonly verb: string;
  /** What the control carries after its verb, or else what was picked. */
  readonly argument: string;
  readonly screen: Screen;
}

async function read(
  { actor, value, values, memory }: Press,
  { settingsNavigator }: Services,
): Promise<Pressed> {
  const [id = "", verb = "", argument = values[0] ?? ""] = value.split(":");
  const state = await memory.recall<State>(id);
  return { id, state, verb, argument, screen: await settingsNavigator.open(actor, state) };
}

function into({ from, toggled, page, server, trail = [] }: State, { id, entry }: Node): State {
  if (entry.type === "subpage") return { from, page: entry.page, server: entry.server ?? server };
  return { from, toggled, page, server, trail: [...trail, id] };
}

function picked({ state, screen, argument }: Pressed): State {
  if (argument.startsWith("section:")) {
    const toggled = new Set(state.toggled);
    const section = argument.slice("section:".length);
    if (!toggled.delete(section)) toggled.add(section);
    return { ...state, toggled: [...toggled], focus: undefined };
  }
  const node = nodeIn(screen, argument);
  if (!node) throw gone();
  const opens = ["subpage", "list", "group"].includes(node.entry.type) && !node.item;
  return opens ? into(state, node) : { ...state, focus: node.id, optionSheet: 0 };
}

function moved(pressed: Pressed): State {
  const { state, screen, verb } = pressed;
  const focus = nodeIn(screen, state.focus ?? "");
  if (verb === "pick") return picked(pressed);
  if (verb === "open" && focus) return into(state, focus);
  if (verb === "options") return { ...state, optionSheet: (state.optionSheet ?? 0) + 1 };
  if (verb === "jump") return { ...state, focus: undefined, sheet: Number(pressed.argument) || 1 };
  if (verb === "back")
    return { ...screen.back, from: state.from, toggled: state.toggled, focus: state.trail?.at(-1) };
  if (verb !== "previous" && verb !== "next") return state;
  return { ...state, focus: undefined, sheet: (state.sheet ?? 1) + (verb === "next" ? 1 : -1) };
}

const go = action({
  name: ACTIONS.go,
  permission: "public",
  effect: "reads",
  updates: true,
  run: async (press, services) =>
    settingsView(press, moved(await read(press, services)), services, () => press.after?.content),
});

function intentOf({ verb, argument }: Pressed, { entry, value }: Node, text: string | undefined): Intent {
  const plain = (["reset", "press", "remove", "duplicate", "up", "down"] as const).find(
    (kind) => kind === verb,
  );
  if (plain) return { kind: plain };
  if (verb === "restore") return { kind: "reset" };
  if (verb === "add") return { kind: "add", text };
  if (verb === "on" || verb === "off") return { kind: "set", text: verb };
  if (verb === "text" && text !== undefined) return { kind: "set", text };
  if ((verb === "less" || verb === "more") && "min" in entry)
    return { kind: "set", text: String(stepped(entry, Number(value) || 0, verb === "more" ? 1 : -1)) };
  const option = entry.type === "choice" ? entry.options[Number.parseInt(argument, 10)] : undefined;
  if (!option) throw gone();
  return { kind: "set", text: option.value };
}

/** The item stays picked when it moves. */
function after(state: State, { item, value }: Node, { kind }: Intent): State {
  if (kind === "add") return { ...state, focus: String(Array.isArray(value) ? value.length : 0) };
  if (!item || kind === "set") return state;
  return { ...state, focus: kind === "remove" ? undefined : String(item.index + (kind === "up" ? -1 : 1)) };
}

/** Carries out an order and shows the page again, or shows the preview that has to come first. */
export async function carryOut(
  call: Pick<Call, "actor" | "memory"> & Pick<Press, "ask">,
  order: Order,
  next: State,
  services: Services,
): Promise<Message> {
  const result = await services.settings.act(call.actor, order);
  if (result.done) {
    const word = order.intent.kind === "press" ? "done" : "saved";
    return settingsView(call, next, services, ({ words }) => literal(result.note ?? words(word)));
  }
  const { screen, node, diff, plan } = result;
  const { kind } = order.intent;
  const verb = diff !== undefined ? "change" : kind === "remove" || kind === "reset" ? kind : "run";
  const { words } = readerOf(screen.language, services);
  const question = words(`ask.${verb}`, { name: truncate(labelOf(node, screen.language), 80) });
  const back = `${ACTIONS.go}:${await call.memory.keep(node.item && plan.intent.kind !== "set" ? { ...next, focus: undefined } : next)}:show`;
  const details = diff === undefined ? undefined : { lines: diff.split("\n"), fileName: "changes.diff" };
  const message = previewOf(question, [words("ask.where", { page: titleOf(screen) })], details);
  return { ...message, components: [await call.ask(plan, back)] };
}

const change = action({
  name: ACTIONS.change,
  permission: "public",
  updates: true,
  async run(press, services) {
    const pressed = await read(press, services);
    const { state, screen, verb } = pressed;
    const onList = verb === "add" || verb === "restore";
    const id = onList ? OPENED : (state.focus ?? "");
    const node = nodeIn(screen, id);
    if (!node) throw gone();
    const intent = intentOf(pressed, node, press.fields.value);
    // With an item picked, the fingerprint that was kept is the item's, which covers its list too.
    const stillSeen = onList && state.focus !== undefined && fingerprintOf(node) === undefined;
    const order = { address: screen.address, node: id, intent, seen: stillSeen ? undefined : state.seen };
    return carryOut(press, order, after(state, node, intent), services);
  },
  async confirm({ actor, plan }, services) {
    const note = await services.settings.confirm(actor, plan as SettingsPlan);
    const { words } = readerOf(await services.settingsNavigator.languageOf(actor), services);
    return { content: literal(`${words("done")} ${note ?? ""}`.trim()) };
  },
});

const ask = action({
  name: ACTIONS.form,
  permission: "public",
  effect: "asks",
  async run(press, services) {
    const { id, state, screen, verb } = await read(press, services);
    const node = nodeIn(screen, verb === "add" ? OPENED : (state.focus ?? ""));
    if (!node) throw gone();
    const { language } = screen;
    const entry =
      node.entry.type === "list"
        ? itemOf(node.entry, Array.isArray(node.value) ? node.value.length : 0)
        : node.entry;
    const value = verb === "add" || node.secret ? undefined : typedValue(node);
    if (value && value.length > LONGEST_INPUT)
      throw new Refusal(
        "unsupported",
        `A form holds ${LONGEST_INPUT} characters, and this value is longer. Change it in its file.`,
      );
    const textual = entry.type === "string" || entry.type === "multiline-string";
    const field = {
      name: "value",
      label: localise(entry.label, language) || labelOf(node, language),
      value,
      multiline: entry.type === "multiline-string",
      placeholder:
        "min" in entry
          ? `${entry.min} – ${entry.max}`
          : textual
            ? localise(entry.placeholder, language)
            : undefined,
      max: textual ? entry.maxLength : undefined,
      optional: textual || entry.type === "key-binding",
    };
    return { modal: form(ACTIONS.change, `${id}:${verb}`, localise(screen.page.title, language), [field]) };
  },
});

export const settingsActions: readonly Action[] = [go, change, ask];
