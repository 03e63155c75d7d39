import { and, eq, lt, not, or } from "drizzle-orm";
import { HOUR, later } from "../../core/clock.ts";
import { letters, mailBlocks } from "../../db/schema/mail.ts";
import type { Foundation } from "../../foundation.ts";
import type { ModerationServices } from "../moderation/index.ts";
import type { Callers } from "../world/callers.ts";
import type { DirectNotices } from "../world/direct-notices.ts";
import { Mail } from "./mail.ts";
import { MailNotices } from "./notices.ts";

export function mailService(
  deps: Foundation &
    ModerationServices & { readonly callers: Callers; readonly directNotices: DirectNotices },
): Mail {
  const { db, config, housekeeping, playerData } = deps;
  housekeeping.add("old mail", (now) => {
    const cleared = and(not(letters.inInbox), not(letters.inSent), lt(letters.sentAt, later(now, -HOUR)));
    return db.delete(letters).where(or(cleared, lt(letters.sentAt, later(now, -config.mail.retention))));
  });
  playerData.register(
    {
      name: "mail",
      // Staff run the export, so it says who wrote to whom and when, and not what.
      export: (tx, id) =>
        tx
          .select({ sender: letters.sender, recipient: letters.recipient, sentAt: letters.sentAt })
          .from(letters)
          .where(or(eq(letters.sender, id), eq(letters.recipient, id))),
      erase: (tx, id) => tx.delete(letters).where(or(eq(letters.sender, id), eq(letters.recipient, id))),
    },
    {
      name: "mailBlocks",
      export: (tx, id) => tx.select().from(mailBlocks).where(eq(mailBlocks.recipient, id)),
      erase: (tx, id) => tx.delete(mailBlocks).where(eq(mailBlocks.recipient, id)),
    },
  );
  return new Mail({ ...deps, notices: new MailNotices(deps) });
}
