import { group } from "../../src/dispatch/command.ts";
import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { error, errors, resolve, resolveErrorButton, showErrorButton } from "../telemetry/errors.ts";
import { overview } from "../telemetry/overview.ts";
import { erase, exportEvents, quarantine, rebuild, replay, search } from "../telemetry/raw.ts";
import { installs, sessions, versions } from "../telemetry/usage.ts";

const subcommands = [
  ...[overview, installs, sessions, versions, errors, error, resolve],
  ...[search, quarantine, replay, exportEvents, rebuild, erase],
];

export const telemetry: Catalogue = {
  commands: [group({ name: "telemetry", description: "See what mods report", subcommands })],
  actions: [showErrorButton, resolveErrorButton],
};
