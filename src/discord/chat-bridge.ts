import type { Foundation } from "../foundation.ts";
import type { Services } from "../services/index.ts";
import type { GatewayExtension } from "./extension.ts";

export function chatBridge(_foundation: Foundation, _services: Services): GatewayExtension[] {
  return [];
}
