import { buttonLabel, MOST_OPTIONS, selectRow } from "../../src/discord/components.ts";
import { type Button, button, type Row, row } from "../../src/discord/message.ts";
import { type ChoiceEntry, type Entry, holdsValue, localise } from "../../src/services/settings/model.ts";
import type { Node } from "../../src/services/settings/tree.ts";
import { labelOf, type Reader } from "./lines.ts";
import { ACTIONS, type State } from "./state.ts";

export interface Maker extends Reader {
  readonly state: State;
  /** The id under which the state is kept. */
  readonly id: string;
}

const TONES = { normal: "secondary", accent: "primary", danger: "danger" } as const;

/** Whether its value is entered in a form. */
export function isTyped(entry: Entry): boolean {
  return holdsValue(entry) && !["toggle", "choice", "list", "group"].includes(entry.type);
}

function changing({ id }: Maker, verb: string, label: string, disabled = false): Button {
  return { ...button(ACTIONS.change, `${id}:${verb}`, label), disabled };
}

function choiceRows(entry: ChoiceEntry, node: Node, maker: Maker): { select: Row[]; buttons: Button[] } {
  const { id, state, words, language } = maker;
  const { options } = entry;
  const current = options.findIndex(({ value }) => value === node.value);
  if (entry.presentation === "stepper") {
    const step = (by: number, word: "option.previous" | "option.next"): Button =>
      changing(
        maker,
        `option:${(Math.max(current, 0) + by + options.length) % options.length}:${by}`,
        words(word),
      );
    return { select: [], buttons: [step(-1, "option.previous"), step(1, "option.next")] };
  }
  const sheets = Math.ceil(options.length / MOST_OPTIONS);
  const first = ((state.optionSheet ?? 0) % sheets) * MOST_OPTIONS;
  const shown = options.slice(first, first + MOST_OPTIONS).map(({ value, label }, index) => ({
    label: localise(label ?? value, language),
    value: String(first + index),
    chosen: first + index === current && !node.secret,
  }));
  return {
    select: [selectRow(ACTIONS.change, `${id}:option`, words("choose.value"), shown)],
    buttons: sheets > 1 ? [button(ACTIONS.go, `${id}:options`, words("option.more"))] : [],
  };
}

function ownButtons(node: Node, maker: Maker): Button[] {
  const { entry, value } = node;
  const { id, words, language } = maker;
  const edit = button(ACTIONS.form, `${id}:text`, words("edit"), "primary");
  switch (entry.type) {
    case "toggle":
      return [changing(maker, value === true ? "off" : "on", words(value === true ? "turn.off" : "turn.on"))];
    case "slider":
    case "int-slider":
      return [
        changing(maker, "less", words("less"), Number(value) <= entry.min),
        changing(maker, "more", words("more"), Number(value) >= entry.max),
        edit,
      ];
    case "list":
    case "group":
      return [button(ACTIONS.go, `${id}:open`, words("open"), "primary")];
    case "button": {
      const label = buttonLabel(localise(entry.buttonText, language) || labelOf(node, language));
      return [button(ACTIONS.change, `${id}:press`, label, TONES[entry.tone ?? "normal"])];
    }
    default:
      return isTyped(entry) ? [edit] : [];
  }
}

function itemRow({ item }: Node, maker: Maker): Row {
  if (!item) return row();
  const { words, id } = maker;
  const size = Array.isArray(item.list.value) ? item.list.value.length : 0;
  return row(
    changing(maker, "up", words("up"), item.index === 0),
    changing(maker, "down", words("down"), item.index === size - 1),
    changing(maker, "duplicate", words("duplicate")),
    button(ACTIONS.change, `${id}:remove`, words("remove"), "danger"),
  );
}

/** A value in a file can go back only to a default that somebody declared. */
export function canReset({ entry, item, bound }: Node): boolean {
  return holdsValue(entry) && !item && (entry.default !== undefined || !bound?.store.propose);
}

/** Up to three rows, for the entry that is picked. */
export function controlsFor(node: Node, maker: Maker): Row[] {
  const { select, buttons } =
    node.entry.type === "choice"
      ? choiceRows(node.entry, node, maker)
      : { select: [], buttons: ownButtons(node, maker) };
  const reset = canReset(node) ? [changing(maker, "reset", maker.words("reset"))] : [];
  return [...select, row(...buttons, ...reset), itemRow(node, maker)];
}
