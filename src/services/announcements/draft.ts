import { Refusal } from "../../core/refusal.ts";
import { withLineBreaks } from "../../formats/appearance.ts";
import { type Announcement, splitMessages } from "./announcement.ts";

export const TARGETS = ["discord", "game", "both"] as const;

/** What staff typed. What is left out stays as it is, and null clears. */
export interface Draft {
  readonly message?: string | undefined;
  readonly when?: string | undefined;
  readonly channel?: string | undefined;
  readonly server?: string | undefined;
  readonly to?: (typeof TARGETS)[number] | undefined;
  readonly role?: string | null | undefined;
  readonly title?: string | null | undefined;
  readonly color?: number | null | undefined;
  readonly image?: string | null | undefined;
  /** Messages for the end of the rotation. */
  readonly add?: string | undefined;
  /** The place, from 1, of a message to take out of it. */
  readonly remove?: number | undefined;
}

export type Route = Pick<Announcement, "inGame" | "channelId">;

/** Naming a channel means Discord, and naming a server means its chat. With neither, it is the usual channel. */
export function impliedTarget({ channel, server }: Draft, usualChannel: string | undefined): Draft["to"] {
  if (server !== undefined) return channel === undefined ? "game" : "both";
  return (channel ?? usualChannel) === undefined ? "game" : "discord";
}

export function routeOf({ to, channel }: Draft, before: Route, usualChannel: string | undefined): Route {
  if (to === undefined) return { inGame: before.inGame, channelId: channel ?? before.channelId };
  if (to === "game" && channel !== undefined)
    throw new Refusal("invalid_input", "Game chat has no channel. Leave channel out, or choose to:both.");
  if (to === "game") return { inGame: true, channelId: null };
  const channelId = channel ?? before.channelId ?? usualChannel;
  if (channelId === undefined)
    throw new Refusal("invalid_input", "Name a channel. There is no announcements channel in garrison.toml.");
  return { inGame: to === "both", channelId };
}

export function contentOf(
  { message, add = "", remove, role, title, color, image }: Draft,
  before: Announcement,
): Pick<Announcement, "messages" | "sent" | "roleId" | "title" | "color" | "image"> {
  const messages = message === undefined ? before.messages : splitMessages(message);
  if (remove !== undefined && remove > messages.length)
    throw new Refusal("not_found", `It has no message ${remove}. /announce show numbers them.`);
  return {
    messages: [...messages.filter((_, index) => index + 1 !== remove), ...splitMessages(add)],
    sent: message === undefined ? before.sent : 0,
    roleId: role === undefined ? before.roleId : role,
    title: title === undefined ? before.title : title && withLineBreaks(title),
    color: color === undefined ? before.color : color,
    image: image === undefined ? before.image : image,
  };
}
