import { Refusal } from "../src/core/refusal.ts";
import { code, inline } from "../src/discord/markdown.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { matching, option } from "../src/dispatch/option.ts";
import { singleLine, storable, truncate } from "../src/formats/text.ts";
import { SEPARATOR } from "../src/services/announcements/announcement.ts";
import { TARGETS } from "../src/services/announcements/draft.ts";
import { WHEN_EXAMPLES } from "../src/services/announcements/when.ts";
import { colorOption, imageOption, wordsOption } from "./options/appearance.ts";
import { numberedOption } from "./options/numbered.ts";
import { announcementList, announcementView, nextRuns, whereTo } from "./views/announcements.ts";
import { previewOf } from "./views/preview.ts";

const permission = "announce.manage";

const id = numberedOption("Which announcement", async ({ actor, typed }, { announcementRegister }) =>
  (await announcementRegister.search(actor, storable(typed.trim()))).map(({ id, when, title, messages }) => ({
    name: singleLine(`${id} · ${when} · ${title ?? messages[0]}`),
    value: String(id),
  })),
);

const message = option.text(`What to say. Put ${SEPARATOR} between messages that take turns`, { max: 6000 });

const when = option.text("Such as in 10m, every 30m, daily 18:00, thursday 19:00, 1h before wipe, or cron", {
  max: 100,
  complete({ typed }) {
    const examples = matching(
      WHEN_EXAMPLES.map((value) => ({ name: value, value })),
      typed,
    );
    // Discord sends the first suggestion on Enter, so what was typed comes first.
    return [{ name: typed, value: typed }, ...examples.filter(({ value }) => value !== typed)];
  },
});

const details = {
  channel: option.channel("The Discord channel").optional(),
  server: option.server({ all: true }).optional(),
  to: option.choice("Where it goes, if not where channel and server imply", TARGETS).optional(),
  role: option.role("A role to ping").optional(),
  title: wordsOption("A title, which makes it an embed", 200),
  color: colorOption("A colour such as #ce422b, which makes it an embed"),
  image: imageOption("The address of a picture, which makes it an embed"),
};

const create = command({
  name: "create",
  description: "Schedule a message for Discord, game chat or both",
  permission,
  options: { message, when, ...details },
  run: async ({ actor, args }, { announcements }) =>
    announcementView(await announcements.create(actor, args), "is scheduled"),
});

const edit = command({
  name: "edit",
  description: "Change an announcement. The word none takes a title, colour or picture away",
  permission,
  options: {
    ...{ id, message: message.optional(), when: when.optional(), ...details },
    add: option.text("Another message to take turns with the others", { max: 6000 }).optional(),
    remove: option.integer("The number of a message to take out", { min: 1, max: 1000 }).optional(),
    ping: option.boolean("False takes the role away").optional(),
  },
  async run({ actor, args: { id, ping, ...draft } }, { announcements }) {
    if (ping === true && !draft.role)
      throw new Refusal("invalid_input", "Choose the role to ping, with role.");
    const role = ping === false ? null : draft.role;
    return announcementView(await announcements.edit(actor, id, { ...draft, role }), "is changed");
  },
});

const list = command({
  name: "list",
  description: "List announcements, each with its next run",
  permission,
  effect: "reads",
  paged: true,
  options: { server: option.server({ all: true }).optional() },
  async run({ actor, args, page: wanted }, { announcementRegister }) {
    const page = await announcementRegister.list(actor, args.server, wanted);
    return { embeds: [announcementList(page)], page };
  },
});

const show = command({
  name: "show",
  description: "Show an announcement, its next runs and a preview",
  permission,
  effect: "reads",
  options: { id },
  run: async ({ actor, args }, { announcementRegister }) =>
    announcementView(await announcementRegister.show(actor, args.id)),
});

const pause = command({
  name: "pause",
  description: "Stop an announcement until it is resumed",
  permission,
  options: { id },
  async run({ actor, args }, { announcements }) {
    await announcements.setPaused(actor, args.id, true);
    return { content: `Announcement ${args.id} is paused. /announce resume starts it again.` };
  },
});

const resume = command({
  name: "resume",
  description: "Start a paused announcement again",
  permission,
  options: { id },
  async run({ actor, args }, { announcements }) {
    const planned = await announcements.setPaused(actor, args.id, false);
    return { content: `Announcement ${args.id} is resumed.\n${nextRuns(planned)}` };
  },
});

const send = command({
  name: "send",
  description: "Send an announcement now. Its schedule stays as it is",
  permission,
  options: { id },
  run: async ({ actor, args }, { announcements }) => ({
    content: `Announcement ${args.id} is on its way to ${whereTo(await announcements.send(actor, args.id))}.`,
  }),
});

const remove = previewed({
  name: "delete",
  description: "Delete an announcement. What it has posted stays",
  permission,
  options: { id },
  async preview({ actor, args }, { announcementRegister }) {
    const shown = await announcementRegister.show(actor, args.id);
    const { title, messages, when: times } = shown.announcement;
    const lines = [
      inline(truncate(title ?? messages[0] ?? "", 300)),
      `${code(times)} to ${whereTo(shown)}`,
      "What it has posted stays.",
    ];
    return { plan: args.id, message: previewOf(`Delete announcement ${args.id}?`, lines) };
  },
  async confirm({ actor, plan }, { announcements }) {
    await announcements.delete(actor, plan);
    return { content: `Announcement ${plan} is deleted.` };
  },
});

export const announce = group({
  name: "announce",
  description: "Schedule announcements for Discord and game chat",
  subcommands: [create, list, show, edit, pause, resume, send, remove],
});
