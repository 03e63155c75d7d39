import type { eventRuns } from "../../db/schema/events.ts";
import { buttonRows } from "../../discord/components.ts";
import { inline, stamp } from "../../discord/markdown.ts";
import { type Attachment, button, COLORS, type Message } from "../../discord/message.ts";
import { listStacks } from "../../games/rust/items/stack.ts";
import type { Messages } from "../../messages/messages.ts";
import { FIRST_PAGE, KEYS, textOf } from "./script.ts";

export type EventRun = typeof eventRuns.$inferSelect;

/** The first page's buttons are in a channel and answer in private. Later ones turn the private page. */
export const EVENT_BEGIN = "event.begin";
export const EVENT_TURN = "event.turn";

export interface Reader {
  readonly messages: Messages;
  readonly language: string;
}

/** `notes` follow the page's own text. */
export function pageView(
  { id, script }: EventRun,
  name: string,
  { messages, language }: Reader,
  notes: readonly string[] = [],
  action: string = EVENT_TURN,
): Message {
  const text = (key: string): string => textOf(script, key, language) ?? "";
  const options = script.pages[name]?.options ?? [];
  const hints = options.flatMap(({ name: option, costs }) => {
    const price =
      costs.length > 0 &&
      messages.render(
        "eventCosts",
        { items: listStacks(costs, messages.wordsFor({ language })) },
        { language, makeSafe: inline },
      );
    const hint = [text(KEYS.hint(name, option)), price].filter(Boolean).join(" ");
    return hint ? `**${text(KEYS.label(name, option))}**: ${hint}` : [];
  });
  const dialogue = name === FIRST_PAGE ? script.dialogue.map((line) => `> ${text(KEYS.dialogue(line))}`) : [];
  const description = [dialogue.join("\n"), text(KEYS.page(name)), hints.join("\n"), notes.join("\n")]
    .filter(Boolean)
    .join("\n\n");
  return {
    embeds: [
      { title: text(KEYS.title), description, color: options.length > 0 ? COLORS.neutral : COLORS.good },
    ],
    components: buttonRows(
      options.map(({ name: option }) =>
        button(action, `${id}:${name}:${option}`, text(KEYS.label(name, option)), "primary"),
      ),
    ),
  };
}

/** The message in the channel. */
export function openingView(
  run: EventRun,
  server: string,
  picture: Attachment | undefined,
  reader: Reader,
): Message {
  const { messages, language } = reader;
  const roles = run.script.roles.map((role) => `<@&${role}>`).join(" ");
  const notes = [
    messages.render("eventOpen", { server: inline(server), ends: stamp(run.endsAt, "R") }, { language }),
    ...(roles ? [messages.render("eventForRoles", { roles }, { language })] : []),
  ];
  const page = pageView(run, FIRST_PAGE, reader, notes, EVENT_BEGIN);
  if (!picture) return page;
  const image = { url: `attachment://${picture.name}` };
  return { ...page, embeds: page.embeds?.map((embed) => ({ ...embed, image })), files: [picture] };
}
