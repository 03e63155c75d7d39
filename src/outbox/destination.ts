/**
 * Wherever the outbox takes a channel's id, it also takes what `directTo` and `parseWebhook` return. A webhook's
 * holds its token, so only `nameOf` is fit for a log or a message.
 */
export type Destination =
  | { readonly kind: "channel" | "user"; readonly id: string }
  | { readonly kind: "webhook"; readonly id: string; readonly token: string };

const WEBHOOK_URL =
  /^https:\/\/(?:\w+\.)?discord(?:app)?\.com\/api\/(?:v\d+\/)?webhooks\/(\d{17,20})\/([\w-]+)\/?$/;

/** A direct message. One that the user does not accept is dropped, and troubles nobody. */
export function directTo(userId: string): string {
  return `user:${userId}`;
}

/** Undefined if it is not the URL of a Discord webhook. It takes no buttons. */
export function parseWebhook(url: string): string | undefined {
  const [, id, token] = WEBHOOK_URL.exec(url.trim()) ?? [];
  return id && `webhook:${id}:${token}`;
}

export function destinationOf(address: string): Destination {
  const [kind, id = "", token = ""] = address.split(":");
  if (kind === "webhook") return { kind, id, token };
  return kind === "user" ? { kind, id } : { kind: "channel", id: address };
}

export function nameOf(address: string): string {
  const { kind, id } = destinationOf(address);
  return `${kind} ${id}`;
}
