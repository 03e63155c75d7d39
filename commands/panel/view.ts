import { pageOf } from "../../src/core/page.ts";
import { buttonLabel, buttonRows, MOST_OPTIONS, selectRow } from "../../src/discord/components.ts";
import { literal } from "../../src/discord/markdown.ts";
import { type Button, button, COLORS, type Message, type Row, row } from "../../src/discord/message.ts";
import type { Memory } from "../../src/dispatch/command.ts";
import { digestOf } from "../../src/formats/digest.ts";
import { truncate } from "../../src/formats/text.ts";
import type { Words } from "../../src/messages/words.ts";
import type { Rendering } from "../../src/services/panel/panel.ts";
import { ITEMS_PER_PAGE, type Tab, type TabItem } from "../../src/services/panel/tab.ts";
import { localise } from "../../src/services/settings/model.ts";
import { fitting } from "../settings/lines.ts";

export const ACTIONS = { go: "panel", press: "panel-press", form: "panel-form" } as const;

const BUTTONS_PER_PAGE = 10;
const LONGEST_TEXT = 650;
const ROOM_FOR_ITEMS = 2700;

export function itemsOf({ view: { items = [] } }: Rendering): readonly TabItem[] {
  return "items" in items ? items.items : items;
}

/** With more tabs than a select holds, its last option leads to the first tab of the next lot. */
function tabSelect({ tabs, tab }: Rendering, id: string, language: string, words: Words): Row {
  const size = tabs.length > MOST_OPTIONS ? MOST_OPTIONS - 1 : MOST_OPTIONS;
  const first = Math.floor(tabs.indexOf(tab) / size) * size;
  const optionOf = (each: Tab): { label: string; value: string; chosen: boolean } => ({
    label: `${each.icon} ${localise(each.name, language)}`,
    value: each.id,
    chosen: each === tab,
  });
  const beyond = tabs.length > size ? (tabs[first + size] ?? tabs[0]) : undefined;
  const more = beyond ? [{ label: words("panelMoreTabs"), value: beyond.id }] : [];
  return selectRow(ACTIONS.go, `${id}:tab`, words("panelTab"), [
    ...tabs.slice(first, first + size).map(optionOf),
    ...more,
  ]);
}

export async function panelView(
  rendering: Rendering,
  memory: Memory,
  language: string,
  words: Words,
): Promise<Message> {
  const { position, tab, server, serverCount, view } = rendering;
  const { items = [], buttons = [], text = tab.perServer && !server ? words("panelWhichServer") : "" } = view;
  const wanted = position.page ?? 1;
  const listed = "items" in items ? items : pageOf(items, wanted, ITEMS_PER_PAGE);
  const pressable = pageOf(buttons, wanted, BUTTONS_PER_PAGE);
  const texts = pageOf(
    text.match(new RegExp(`.{1,${LONGEST_TEXT}}(?=\\n|$)|.{1,${LONGEST_TEXT}}`, "gsu")) ?? [],
    wanted,
    1,
  );
  const count = Math.max(listed.count, pressable.count, texts.count);
  const number = Math.min(wanted, count);
  const id = await memory.keep({ ...position, page: number });
  const shown = listed.items.slice(0, MOST_OPTIONS);
  const room = Math.floor(ROOM_FOR_ITEMS / shown.length) - 12;
  const lines = shown.map(({ id: item, label, detail }) => {
    const mark = item === position.selected ? "👉 " : "";
    return `${mark}**${fitting(label, Math.min(60, room / 2)) || "…"}**${detail ? ` · ${fitting(detail, Math.min(300, Math.max(room - 60, room / 2)))}` : ""}`;
  });
  const go = (verb: string, label: string, offered = true): Button[] =>
    offered ? [button(ACTIONS.go, `${id}:${verb}`, label)] : [];
  const title = [`${tab.icon} ${localise(tab.name, language)}`, ...(server ? [server.name] : [])].join(" · ");
  const embed = {
    title: fitting(title, 200),
    description:
      [literal(truncate(texts.items.join().trim(), 2 * LONGEST_TEXT)), ...lines].join("\n").trim() ||
      words("settings.nothing"),
    footer: count > 1 ? { text: `${number} / ${count}` } : undefined,
    color: COLORS.neutral,
  };
  const options = new Map(
    shown.map(({ id: item, label }) => [
      item,
      { label, value: digestOf(item), chosen: item === position.selected },
    ]),
  );
  const own = new Map(
    pressable.items.map(({ label, style, asks }) => [
      label,
      button(asks ? ACTIONS.form : ACTIONS.press, `${id}:${digestOf(label)}`, buttonLabel(label), style),
    ]),
  );
  const components = [
    tabSelect(rendering, id, language, words),
    selectRow(ACTIONS.go, `${id}:pick`, words("settings.choose"), [...options.values()]),
    ...buttonRows([...own.values()]),
    row(
      ...go("show", words("panelRefresh")),
      ...go("previous", words("buttonPrevious"), number > 1),
      ...go("next", words("buttonNext"), number < count),
      ...go("servers", words("panelOtherServer"), server !== undefined && serverCount > 1),
      ...go("close", words("panelClose")),
    ),
  ];
  return { embeds: [embed], components: components.filter((each) => each.components.length > 0) };
}
