import type { Actor } from "../../src/core/actor.ts";
import { pageOf } from "../../src/core/page.ts";
import { selectRow } from "../../src/discord/components.ts";
import { codeBlock, literal } from "../../src/discord/markdown.ts";
import {
  type Button,
  button,
  COLORS,
  type Embed,
  type Message,
  type Row,
  row,
} from "../../src/discord/message.ts";
import type { Memory } from "../../src/dispatch/command.ts";
import { truncate } from "../../src/formats/text.ts";
import type { Services } from "../../src/services/index.ts";
import { localise } from "../../src/services/settings/model.ts";
import type { Screen } from "../../src/services/settings/navigator.ts";
import { same } from "../../src/services/settings/pages.ts";
import { fingerprintOf, itemOf, type Node } from "../../src/services/settings/tree.ts";
import { canReset, controlsFor, isTyped, type Maker } from "./controls.ts";
import { fitting, type Line, labelOf, type Reader, sheetsOf, shownValue } from "./lines.ts";
import { ACTIONS, type State } from "./state.ts";

export function readerOf(language: string, { messages }: Pick<Services, "messages">): Reader {
  return { language, words: (word, values) => messages.render(`settings.${word}`, values, { language }) };
}

export function titleOf({ page, server, opened, language }: Screen): string {
  const steps = [localise(page.title, language), ...opened.map((node) => labelOf(node, language))];
  return [
    steps
      .slice(-3)
      .map((step) => fitting(step, 60))
      .join(" › "),
    ...(server ? [fitting(server.name, 50)] : []),
  ].join(" · ");
}

function detailOf(node: Node, reader: Reader): Embed {
  const { entry, value } = node;
  const range = "min" in entry ? `${entry.min} – ${entry.max}` : "";
  const about = literal(truncate(localise(entry.description, reader.language), 400));
  const shown = node.bound ? codeBlock(truncate(shownValue(node, reader), 400)) : "";
  const swatch =
    entry.type === "color" && !node.secret ? /^#?([\da-f]{6})/i.exec(String(value))?.[1] : undefined;
  return {
    title: fitting(labelOf(node, reader.language), 200) || "…",
    description: [about, shown, range].filter(Boolean).join("\n"),
    color: swatch ? Number.parseInt(swatch, 16) : COLORS.muted,
  };
}

async function pictureIn(lines: readonly Line[]): Promise<Pick<Embed, "image"> & Pick<Message, "files">> {
  const [image] = lines.flatMap(({ node }) => (node?.entry.type === "image" ? [node.entry.image] : []));
  if (typeof image !== "function")
    return { image: image?.startsWith("https://") ? { url: image } : undefined };
  return {
    image: { url: "attachment://setting.png" },
    files: [{ name: "setting.png", data: await image() }],
  };
}

function listButtons({ opened }: Screen, { id, words }: Maker): Button[] {
  const list = opened.at(-1);
  if (list?.entry.type !== "list") return [];
  const next = itemOf(list.entry, Array.isArray(list.value) ? list.value.length : 0);
  return [
    button(isTyped(next) ? ACTIONS.form : ACTIONS.change, `${id}:add`, words("add"), "success"),
    ...(canReset(list) && !list.bound?.place.inner.length
      ? [button(ACTIONS.change, `${id}:restore`, words("reset"), "danger")]
      : []),
  ];
}

/** The sheets close by, and others at even distances, so that any of thousands is a few picks away. */
function jumpRow(number: number, count: number, { id, words }: Maker): Row {
  const near = [1, 2, 3, 5, 10, 25].flatMap((by) => [number - by, number + by]);
  const spread = Array.from({ length: 13 }, (_, index) => 1 + Math.round((index * (count - 1)) / 12));
  const options = [...new Set([...near, ...spread])]
    .filter((sheet) => count > 3 && sheet >= 1 && sheet <= count && sheet !== number)
    .sort((a, b) => a - b)
    .map((sheet) => ({ label: `${sheet} / ${count}`, value: String(sheet) }));
  return selectRow(ACTIONS.go, `${id}:jump`, words("jump"), options);
}

/** The settings message for a state. However long its page is, it is within Discord's limits. */
export async function settingsView(
  { actor, memory }: { readonly actor: Actor; readonly memory: Memory },
  wanted: State,
  services: Services,
  note?: (reader: Reader) => string | undefined,
): Promise<Message> {
  const screen = await services.settingsNavigator.open(actor, wanted);
  const reader = readerOf(screen.language, services);
  const { words } = reader;
  const sheets = sheetsOf(screen, wanted, reader);
  const isFocus = ({ node, option }: Line): boolean =>
    option !== undefined && node !== undefined && node.id === wanted.focus;
  const { items, number, count } = pageOf(
    sheets,
    sheets.findIndex((each) => each.some(isFocus)) + 1 || (wanted.sheet ?? 1),
    1,
  );
  const lines = items.flat();
  const focus = lines.find(isFocus)?.node;
  const subject = focus ?? screen.opened.at(-1);
  const state = {
    ...wanted,
    ...screen.address,
    sheet: number,
    focus: focus?.id,
    seen: subject && fingerprintOf(subject),
  };
  const maker = { ...reader, state, id: await memory.keep(state) };
  const go = (verb: "back" | "previous" | "next"): Button =>
    button(ACTIONS.go, `${maker.id}:${verb}`, words(verb));
  const { from } = wanted;
  const toPanel = from && screen.opened.length === 0 && same(screen.page.id, from.page);
  const back = toPanel ? { ...go("back"), custom_id: from.customId } : screen.back && go("back");
  const { image, files } = await pictureIn(lines);
  const embed = {
    title: titleOf(screen),
    description:
      lines
        .map((line) => line.text())
        .join("\n")
        .trim() || words("nothing"),
    footer: count > 1 ? { text: `${number} / ${count}` } : undefined,
    color: COLORS.neutral,
    image,
  };
  return {
    content: note?.(reader),
    embeds: [embed, ...(focus ? [detailOf(focus, reader)] : [])],
    files,
    components: [
      selectRow(
        ACTIONS.go,
        `${maker.id}:pick`,
        words("choose"),
        lines.flatMap(({ option }) => option ?? []),
      ),
      ...(focus ? controlsFor(focus, maker) : [jumpRow(number, count, maker)]),
      row(
        ...(back ? [back] : []),
        ...(number > 1 ? [go("previous")] : []),
        ...(number < count ? [go("next")] : []),
        ...(focus ? listButtons(screen, maker).slice(0, 1) : listButtons(screen, maker)),
      ),
    ].filter(({ components }) => components.length > 0),
  };
}
