import { type Clock, HOUR, later, MINUTE } from "../../core/clock.ts";
import type { Logger } from "../../core/logger.ts";
import { Loop } from "../../core/loop.ts";
import type { Db } from "../../db/database.ts";
import { LIMITS } from "../../discord/limits.ts";
import type { Messages } from "../../messages/messages.ts";
import { counted, type Words } from "../../messages/words.ts";
import type { Outbox } from "../../outbox/outbox.ts";

/** Put into words only when it is sent, since in a flood most never are. */
type Line = () => string;

interface Queue {
  readonly lines: Line[];
  dropped: number;
}

/** Discord takes about one message a second in a channel, and other features post there too. */
const BETWEEN_MESSAGES_MS = 1500;
/** About half a minute of the fullest messages. Past that, the oldest lines make way. */
const MOST_WAITING = 600;
/** After an outage of Discord, chat as old as this would only bury what is being said now. */
const STALE_AFTER = 10 * MINUTE;

/** As many lines from the front as one message holds. */
function nextMessage({ lines, dropped }: Queue, words: Words): { content: string; taken: number } {
  let content = dropped > 0 ? `-# ${counted("chatDropped", dropped, words)}` : "";
  let taken = 0;
  for (const word of lines) {
    const line = word();
    if (taken > 0 && content.length + line.length >= LIMITS.content) break;
    content += `${content && "\n"}${line}`;
    taken += 1;
  }
  return { content, taken };
}

/** Gathers lines into messages, so that each channel stays within Discord's rate limit however busy a game is. */
export class LineBatcher {
  readonly #queues = new Map<string, Queue>();
  readonly #loop: Loop;
  #idle = false;

  constructor(
    private readonly deps: {
      readonly db: Db;
      readonly outbox: Outbox;
      readonly messages: Messages;
      readonly clock: Clock;
      readonly log: Logger;
    },
  ) {
    this.#loop = new Loop("Relaying chat", deps, async () => {
      this.#idle = this.#queues.size === 0;
      if (this.#idle) return HOUR;
      await this.#post();
      return BETWEEN_MESSAGES_MS;
    });
  }

  start(): void {
    this.#loop.start();
  }

  async stop(): Promise<void> {
    await this.#loop.stop();
    await this.#post();
  }

  add(channelId: string | undefined, line: Line): void {
    if (channelId === undefined) return;
    const queue = this.#queues.get(channelId) ?? { lines: [], dropped: 0 };
    this.#queues.set(channelId, queue);
    if (queue.lines.push(line) > MOST_WAITING)
      queue.dropped += queue.lines.splice(0, MOST_WAITING / 4).length;
    if (this.#idle) this.#loop.wake();
    this.#idle = false;
  }

  async #post(): Promise<void> {
    const { db, outbox, messages, clock } = this.deps;
    const expiry = { at: later(clock.now(), STALE_AFTER) };
    const letters = Array.from(this.#queues, ([channelId, queue]) => {
      const { content, taken } = nextMessage(queue, messages.wordsFor());
      queue.lines.splice(0, taken);
      queue.dropped = 0;
      if (queue.lines.length === 0) this.#queues.delete(channelId);
      return { channelId, message: { content }, expiry };
    });
    await outbox.postAll(db, letters);
  }
}
