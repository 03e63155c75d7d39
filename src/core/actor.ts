/** Who did something, as history records it. */
export interface Identity {
  readonly kind: "discord" | "console" | "token" | "system";
  readonly id: string;
  readonly name: string;
}

/** Who is asking now. Rights are worked out from this on every call and never stored. */
export interface Actor extends Identity {
  /** The guild's owner and whoever holds the machine may do everything. */
  readonly owner?: boolean;
  readonly roles?: readonly string[];
  /** The staff group that a bearer token is tied to. */
  readonly group?: string;
}

export const CONSOLE: Actor = { kind: "console", id: "console", name: "Console", owner: true };
export const SYSTEM: Actor = { kind: "system", id: "garrison", name: "Garrison", owner: true };

export function identityOf({ kind, id, name }: Identity): Identity {
  return { kind, id, name };
}
