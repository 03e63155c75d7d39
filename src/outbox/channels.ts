import type { Message } from "../discord/message.ts";

/** Where the outbox delivers: Discord, or the terminal in the demo. */
export interface Channels {
  /** Returns the message's id. A repeat with the same nonce returns the first message. */
  create(channelId: string, message: Message, nonce: string): Promise<string>;
  edit(channelId: string, messageId: string, message: Message): Promise<void>;
}

/** A failure that trying again at once would not mend. Any other error is taken to be passing. */
export class Undeliverable extends Error {
  constructor(
    readonly kind: "message_gone" | "channel_lost" | "rejected",
    message: string,
  ) {
    super(message);
  }
}
