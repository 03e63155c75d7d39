import { stamp } from "../../src/discord/markdown.ts";
import { command } from "../../src/dispatch/command.ts";
import { option } from "../../src/dispatch/option.ts";
import { formatDuration } from "../../src/formats/duration.ts";
import { plural } from "../../src/formats/text.ts";
import type { InstallRow, SessionRow, VersionRow } from "../../src/services/telemetry/analysis/reports.ts";
import { startOf } from "../../src/services/telemetry/days.ts";
import { listView } from "../views/lists.ts";
import { applicant, days, install, USUAL_DAYS } from "./options.ts";
import { label } from "./views.ts";

const listing = { permission: "telemetry.view", effect: "reads", paged: true } as const;

function activity({ version, platform, events, errors }: InstallRow | SessionRow): string {
  return `${label(version, 24)} on ${label(platform, 16)}, ${plural(events, "event")}, ${plural(errors, "error")}`;
}

function installLine(row: InstallRow): string {
  const seen = `since ${stamp(startOf(row.firstDay), "d")}, last ${stamp(new Date(row.lastAt), "R")}`;
  return `${label(row.install, 64)} ${activity(row)}, ${plural(row.sessions, "session")}, ${seen}`;
}

function sessionLine(row: SessionRow): string {
  const length = formatDuration(row.lastAt - row.firstAt);
  return `${stamp(new Date(row.firstAt))} for ${length}: ${label(row.session)} of ${label(row.install)}, ${activity(row)}`;
}

function versionLine({ version, installs, sessions, failed, errors }: VersionRow): string {
  const clean = Math.floor((1 - failed / sessions) * 1000) / 10;
  return `${label(version)} ${plural(installs, "install")}, ${plural(sessions, "session")}, ${clean}% without an error, ${plural(errors, "error")}`;
}

export const installs = command({
  ...listing,
  name: "installs",
  description: "List the installs that were active",
  options: { applicant, days: days("all") },
  async run({ actor, args, page: wanted }, { telemetry }) {
    const page = await telemetry.reports.installs(actor, args, wanted);
    return listView(page, { title: plural(page.total, "install"), lineOf: installLine });
  },
});

export const sessions = command({
  ...listing,
  name: "sessions",
  description: "List play sessions, newest first",
  options: { applicant, days: days("all"), install: install.optional() },
  async run({ actor, args, page: wanted }, { telemetry }) {
    const page = await telemetry.reports.sessions(actor, args, wanted);
    return listView(page, { title: plural(page.total, "session"), lineOf: sessionLine });
  },
});

export const versions = command({
  ...listing,
  name: "versions",
  description: "Compare versions by their use and their errors",
  options: {
    applicant,
    days: days(USUAL_DAYS),
    by: option
      .choice("What to compare. The default is mod", ["mod", "game", "ritsulib", "platform", "language"])
      .optional(),
  },
  async run({ actor, args: { by = "mod", days = USUAL_DAYS, applicant }, page: wanted }, { telemetry }) {
    const page = await telemetry.reports.versions(actor, { applicant, days }, by, wanted);
    return listView(page, { title: `By ${by}: last ${plural(days, "day")}`, lineOf: versionLine });
  },
});
