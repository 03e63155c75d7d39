import type { Message } from "../discord/message.ts";

/** A message that may or may not have arrived. */
export interface Doubt {
  readonly since: Date;
  /** One for each revision that was tried. See `fingerprintOf`. */
  readonly fingerprints: readonly string[];
}

/** Where the outbox delivers: Discord, or the terminal in the demo, which has no use for the optional parts. */
export interface Channels {
  /** Returns the message's id. A repeat with the same nonce returns the first message, for a few minutes. */
  create(channelId: string, message: Message, nonce: string): Promise<string>;
  edit(channelId: string, messageId: string, message: Message): Promise<void>;
  remove?(channelId: string, messageId: string): Promise<void>;
  /** Throws `message_gone` if the message is known to be deleted. */
  check?(channelId: string, messageId: string): Promise<void>;
  /** The ids of Garrison's own messages that could be the one in doubt. */
  find?(channelId: string, doubt: Doubt): Promise<string[]>;
}

/** A failure that trying again at once would not mend. Any other error is taken to be passing. */
export class Undeliverable extends Error {
  constructor(
    readonly kind: "message_gone" | "channel_gone" | "closed" | "webhook_gone" | "unwanted" | "rejected",
    message: string,
  ) {
    super(message);
  }
}
