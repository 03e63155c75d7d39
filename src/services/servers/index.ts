import type { Foundation } from "../../foundation.ts";
import type { Access } from "../access/access.ts";
import { AuditHistory } from "../audit/audit-history.ts";
import { Restarts } from "../restarts/restarts.ts";
import { Tokens } from "../tokens/tokens.ts";
import { GameConsole } from "./console.ts";
import { PowerSwitch } from "./power-switch.ts";
import { Status } from "./status.ts";

export interface ServerServices {
  readonly access: Access;
  readonly auditHistory: AuditHistory;
  readonly gameConsole: GameConsole;
  readonly power: PowerSwitch;
  readonly restarts: Restarts;

  readonly serverName: (id: string) => string;
  readonly status: Status;
  readonly tokens: Tokens;
}

export function serverServices(foundation: Foundation): ServerServices {
  const restarts = new Restarts(foundation);
  return {
    access: foundation.access,
    auditHistory: new AuditHistory(foundation),
    gameConsole: new GameConsole(foundation),
    power: new PowerSwitch(foundation),
    restarts,
    serverName: (id) => foundation.fleet.nameOf(id),
    status: new Status({ ...foundation, restarts }),
    tokens: new Tokens({ ...foundation, groups: [...foundation.config.staff.keys()] }),
  };
}
