import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { announce } from "../announce.ts";
import { chartActions } from "../status.ts";

export const community: Catalogue = { commands: [announce], actions: chartActions };
