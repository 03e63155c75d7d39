import type { ChannelsConfig } from "../config/channels.ts";
import type { Logger } from "../core/logger.ts";
import type { Db } from "../db/database.ts";
import { literal } from "../discord/markdown.ts";
import { COLORS } from "../discord/message.ts";
import type { Outbox } from "./outbox.ts";

export interface Alert {
  readonly title: string;
  /** Plain text that says what happened and what to do. */
  readonly text: string;
  /** The server that it is about, whose own staff log comes first. */
  readonly server?: { readonly channels: ChannelsConfig } | undefined;
}

/** Tells staff of something that needs them. It is logged too, for an owner with no staff log. */
export class StaffLog {
  constructor(
    private readonly deps: {
      readonly outbox: Outbox;
      readonly log: Logger;
      readonly channels: ChannelsConfig;
    },
  ) {}

  async alert(tx: Db, { title, text, server }: Alert): Promise<void> {
    const { outbox, log, channels } = this.deps;
    log.warn(`${title}. ${text}`);
    const embed = { title: literal(title), description: literal(text), color: COLORS.bad };
    await outbox.post(tx, (server?.channels ?? channels).staffLog, { embeds: [embed] });
  }
}
