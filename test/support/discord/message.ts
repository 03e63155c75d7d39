import { BOT, snowflake, userJson } from "./guild.ts";
import { flatten, type MessageBody } from "./rules.ts";
import type { Call } from "./server.ts";

/** A message as a member would see it now. */
export class SeenMessage {
  readonly id = snowflake();
  readonly sentAt = new Date();
  body: MessageBody = {};
  files: Call["files"] = [];
  edits = -1;

  constructor(
    readonly channelId: string,
    readonly ephemeral = false,
  ) {}

  /** An edit keeps what it leaves out, and keeps the old files unless it lists the attachments. */
  apply(body: MessageBody, files: Call["files"]) {
    this.body = { ...this.body, ...body };
    this.files = body.attachments ? files : [...this.files, ...files];
    this.edits += 1;
    return this;
  }

  /** All of its text, with the Markdown still in it. */
  get text() {
    const embeds = (this.body.embeds ?? []).flatMap(({ author, title, description, fields = [], footer }) => [
      ...[author?.name, title, description],
      ...fields.map(({ name, value }) => `${name}: ${value}`),
      footer?.text,
    ]);
    return [this.body.content, ...embeds].filter(Boolean).join("\n");
  }

  get controls() {
    return flatten(this.body.components).filter(({ custom_id, disabled }) => custom_id && !disabled);
  }

  /** The labels of the buttons that can be pressed. */
  get buttons() {
    return this.controls.flatMap(({ type, label }) => (type === 2 ? [label] : []));
  }

  toJSON() {
    const { content = "", embeds = [], components = [], nonce } = this.body;
    const author = userJson({ id: BOT, name: "Garrison" });
    const [timestamp, flags] = [this.sentAt.toISOString(), this.ephemeral ? 64 : 0];
    return {
      id: this.id,
      channel_id: this.channelId,
      type: 0,
      author,
      timestamp,
      flags,
      content,
      embeds,
      components,
      nonce,
    };
  }
}
