import type { Foundation } from "../foundation.ts";
import type { Access } from "./access/access.ts";
import { AuditHistory } from "./audit/audit-history.ts";
import { Restarts } from "./restarts/restarts.ts";
import { GameConsole } from "./servers/console.ts";
import { PowerSwitch } from "./servers/power-switch.ts";
import { Status } from "./servers/status.ts";
import { Tokens } from "./tokens/tokens.ts";

/** Everything that commands and routes can call. */
export interface Services {
  readonly access: Access;
  readonly auditHistory: AuditHistory;
  readonly gameConsole: GameConsole;
  readonly power: PowerSwitch;
  readonly restarts: Restarts;
  readonly status: Status;
  readonly tokens: Tokens;
}

export function createServices(foundation: Foundation): Services {
  const restarts = new Restarts(foundation);
  return {
    access: foundation.access,
    auditHistory: new AuditHistory(foundation),
    gameConsole: new GameConsole(foundation),
    power: new PowerSwitch(foundation),
    restarts,
    status: new Status({ ...foundation, restarts }),
    tokens: new Tokens({ ...foundation, groups: [...foundation.config.staff.keys()] }),
  };
}
