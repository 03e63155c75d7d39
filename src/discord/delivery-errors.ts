import { DiscordAPIError } from "discord.js";
import { Undeliverable } from "../outbox/channels.ts";

type Verdict = ConstructorParameters<typeof Undeliverable>;

const CHOOSE = "Choose another in garrison.toml, or in the board or announcement that names it.";
const GONE: Verdict = ["channel_gone", `The channel is gone. ${CHOOSE}`];
const CLOSED: Verdict = [
  "closed",
  "Give the bot View Channel, Send Messages, Embed Links and Attach Files there.",
];
const NOT_TEXT: Verdict = ["channel_gone", `It is not a text channel, or is a closed thread. ${CHOOSE}`];
const NO_WEBHOOK: Verdict = ["webhook_gone", "The webhook is gone. Correct its URL in garrison.toml."];
const UNWANTED: Verdict = ["unwanted", "The user takes no direct messages from the bot."];

const VERDICTS: Readonly<Record<string, Verdict>> = {
  10003: GONE,
  10004: GONE,
  10008: ["message_gone", "The message was deleted."],
  10013: UNWANTED,
  10015: NO_WEBHOOK,
  40058: NOT_TEXT,
  50001: CLOSED,
  50007: UNWANTED,
  50008: NOT_TEXT,
  50013: CLOSED,
  50024: NOT_TEXT,
  50027: NO_WEBHOOK,
  50083: NOT_TEXT,
  50278: UNWANTED,
  160005: NOT_TEXT,
};

/** Limits on writes to a channel, on new direct messages and on edits of old messages, and an overload. */
const PASSING = [20028, 20029, 30046, 40003, 130000];

/** For `.catch()`: throws `Undeliverable` if the failure will not pass by itself, and else the error as it is. */
export function classify(error: unknown): never {
  if (!(error instanceof DiscordAPIError)) throw error;
  const verdict = VERDICTS[error.code];
  if (verdict) throw new Undeliverable(...verdict);
  // A bad token is no fault of the message, which should wait for a good one.
  if (error.status === 401 || PASSING.includes(Number(error.code))) throw error;
  throw new Undeliverable("rejected", error.message);
}
