import type { Client, GatewayIntentBits } from "discord.js";

/** A feature that needs the gateway itself, for events other than interactions or for the bot's presence. */
export interface GatewayExtension {
  /** A privileged one belongs here only if the owner has switched its feature on. */
  readonly intents?: readonly GatewayIntentBits[];
  /** Called for each new client, before it logs in. */
  attach(client: Client): void;
}
