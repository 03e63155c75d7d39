import type {
  APIActionRowComponent,
  APIButtonComponentWithCustomId,
  APIComponentInMessageActionRow,
  APIEmbed,
} from "discord.js";

export type Embed = APIEmbed;
export type Row = APIActionRowComponent<APIComponentInMessageActionRow>;
export type Button = APIButtonComponentWithCustomId;

export interface Attachment {
  readonly name: string;
  readonly data: Buffer;
}

/** Discord's own message shape, which is also what the terminal prints and what HTTP returns. */
export interface Message {
  readonly content?: string | undefined;
  readonly embeds?: readonly Embed[] | undefined;
  readonly components?: readonly Row[] | undefined;
  readonly files?: readonly Attachment[] | undefined;
  /** The only mentions that ping. */
  readonly pings?: { readonly roles?: readonly string[]; readonly users?: readonly string[] } | undefined;
}

/** A message as JSON holds it, with its files in base64. */
export interface StoredMessage extends Omit<Message, "files"> {
  readonly files?: readonly { readonly name: string; readonly base64: string }[] | undefined;
}

export function toStored({ content, embeds, components, files, pings }: Message): StoredMessage {
  return {
    content,
    embeds,
    components,
    pings,
    files: files?.map(({ name, data }) => ({ name, base64: data.toString("base64") })),
  };
}

export function fromStored({ files, ...rest }: StoredMessage): Message {
  return {
    ...rest,
    files: files?.map(({ name, base64 }) => ({ name, data: Buffer.from(base64, "base64") })),
  };
}

export const COLORS = {
  good: 0x3ba55d,
  warning: 0xf0b232,
  bad: 0xed4245,
  neutral: 0x5865f2,
  muted: 0x80848e,
} as const;

const STYLES = { primary: 1, secondary: 2, success: 3, danger: 4 } as const;

/** Pressing it runs the action of that name with `value`. The two together may be 99 characters long. */
export function button(
  action: string,
  value: string,
  label: string,
  style: keyof typeof STYLES = "secondary",
): Button {
  return { type: 2, style: STYLES[style], label, custom_id: `${action}:${value}` };
}

export function row(...components: APIComponentInMessageActionRow[]): Row {
  return { type: 1, components };
}

/** Applies `change` to every text in a message that people read, text files included. */
export function mapText(message: Message, change: (text: string) => string): Message {
  const readable = /^(content|title|description|name|value|text|label|placeholder)$/;
  const { content, embeds, components } = message;
  const changed = JSON.stringify({ content, embeds, components }, (key, value: unknown) =>
    typeof value === "string" && readable.test(key) ? change(value) : value,
  );
  const files = message.files?.map(({ name, data }) => ({
    name,
    data: /\.(txt|log|diff)$/.test(name) ? Buffer.from(change(data.toString())) : data,
  }));
  return { ...message, ...JSON.parse(changed), files };
}
