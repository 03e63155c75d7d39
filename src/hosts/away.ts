import { Refusal } from "../core/refusal.ts";

/** The host cannot be reached just now, and the call may or may not have taken effect. A step waits, and runs again. */
export class HostAway extends Refusal {
  constructor(message: string) {
    super("unavailable", message);
  }
}
