import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { audit } from "../audit.ts";
import { players } from "../players.ts";
import { rcon } from "../rcon.ts";
import { cancelRestartButton, restart } from "../restart.ts";
import { say } from "../say.ts";
import { server } from "../server.ts";
import { status } from "../status.ts";

export const servers: Catalogue = {
  commands: [status, players, say, server, restart, rcon, audit],
  actions: [cancelRestartButton],
};
