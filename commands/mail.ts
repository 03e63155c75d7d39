import { inline, literal, stamp } from "../src/discord/markdown.ts";
import { COLORS } from "../src/discord/message.ts";
import { command, group, previewed } from "../src/dispatch/command.ts";
import { option } from "../src/dispatch/option.ts";
import { truncate } from "../src/formats/text.ts";
import { ENGLISH } from "../src/messages/catalogue.ts";
import { LONGEST_LETTER } from "../src/services/mail/mail.ts";
import { playerOption } from "./options/player.ts";
import { previewOf } from "./views/preview.ts";

const personal = { permission: "public", private: true } as const;
const BOXES = ["inbox", "sent"] as const;

const send = command({
  ...personal,
  name: "send",
  description: ENGLISH.aboutMailSend,
  options: {
    player: playerOption(),
    message: option.text(ENGLISH.aboutMailSendOptionMessage, { max: LONGEST_LETTER }),
  },
  async run({ actor, args }, { mail, callers }) {
    const { name } = await mail.send(actor, args.player, args.message);
    return { content: (await callers.wordsFor(actor))("mailSent", { player: inline(name) }) };
  },
});

const boxes = BOXES.map((box) =>
  command({
    ...personal,
    name: box,
    description: box === "inbox" ? ENGLISH.aboutMailInbox : ENGLISH.aboutMailSent,
    effect: "reads",
    paged: true,
    options: {},
    async run({ actor, page: wanted }, { mail, callers }) {
      const [page, words] = await Promise.all([mail.open(actor, box, wanted), callers.wordsFor(actor)]);
      const embeds = page.items.map(({ player, text, sentAt, fresh }) => {
        const heading = words(box === "inbox" ? "mailFrom" : "mailTo", {
          player: inline(truncate(player, 32)),
          when: stamp(sentAt, "R"),
        });
        return {
          description: `${fresh ? "🆕 " : ""}**${heading}**\n${literal(text)}`,
          color: fresh ? COLORS.good : COLORS.muted,
        };
      });
      const { total, unread } = page;
      return {
        content: words(total === 0 ? "mailEmpty" : box === "inbox" ? "mailInbox" : "mailOutbox", {
          total,
          unread,
        }),
        embeds,
        page,
      };
    },
  }),
);

const unread = command({
  ...personal,
  name: "unread",
  description: ENGLISH.aboutMailUnread,
  effect: "reads",
  options: {},
  run: async ({ actor }, { mail, callers }) => ({
    content: (await callers.wordsFor(actor))("mailUnread", { unread: await mail.unread(actor) }),
  }),
});

const clear = previewed({
  ...personal,
  name: "clear",
  description: ENGLISH.aboutMailClear,
  options: { box: option.choice(ENGLISH.aboutMailClearOptionBox, BOXES).optional() },
  async preview({ actor, args }, { mail, callers }) {
    const plan = await mail.planClearing(actor, args.box ?? "inbox");
    const words = await callers.wordsFor(actor);
    return {
      message: previewOf(words("mailClearAsk", { total: plan.total }), [words("mailClearKept")]),
      plan,
    };
  },
  confirm: async ({ actor, plan }, { mail, callers }) => ({
    content: (await callers.wordsFor(actor))("mailCleared", { total: await mail.clear(actor, plan) }),
  }),
});

const blocks = [true, false].map((blocked) =>
  command({
    ...personal,
    name: blocked ? "block" : "unblock",
    description: blocked ? ENGLISH.aboutMailBlock : ENGLISH.aboutMailUnblock,
    options: { player: playerOption() },
    async run({ actor, args }, { mail, callers }) {
      const { name } = await mail.setBlocked(actor, args.player, blocked);
      return {
        content: (await callers.wordsFor(actor))(blocked ? "mailBlocked" : "mailUnblocked", {
          player: inline(name),
        }),
      };
    },
  }),
);

export const mail = group({
  name: "mail",
  description: ENGLISH.aboutMail,
  subcommands: [send, ...boxes, unread, clear, ...blocks],
});
