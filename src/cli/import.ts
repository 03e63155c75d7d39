import { basename } from "node:path";
import { parseArgs } from "node:util";
import { DateTime } from "luxon";
import type { Environment } from "../config/environment.ts";
import { Refusal } from "../core/refusal.ts";
import { Database } from "../db/database.ts";
import { singleLine } from "../formats/text.ts";
import { readTextFile } from "../formats/text-file.ts";
import { describeWishes } from "../orchestrator/wipe/spec.ts";
import { readBanFile } from "../services/ban-lists/ban-file.ts";
import { LARGEST_LIST_MB } from "../services/ban-lists/row.ts";
import { ConfigEdit } from "./import/config-edit.ts";
import { type Conversion, refuse } from "./import/conversion.ts";
import { type BanList, importBans, storeNextWipe } from "./import/stored.ts";
import { convertConfig } from "./import/tools.ts";

const OPTIONS = { server: { type: "string" }, "dry-run": { type: "boolean" } } as const;

function section(heading: string, lines: readonly string[]): string[] {
  return lines.length > 0 ? [heading, ...lines.map((line) => `  ${singleLine(line)}`)] : [];
}

function nextWipeLines({ nextWipe, wipeDate, target }: Conversion): string[] {
  const date =
    wipeDate && DateTime.fromJSDate(wipeDate, { zone: target.timezone }).toFormat("yyyy-MM-dd HH:mm z");
  return [...(date ? [`Date: ${date}`] : []), ...describeWishes(nextWipe)];
}

function reportOf(tool: string, conversion: Conversion, settings: readonly string[]): string[] {
  const { id, timezone } = conversion.target;
  const left = [...conversion.left].map(([why, keys]) => `${keys.join(", ")}: ${why}`);
  return [
    ...section(`From ${tool}, with its times read in ${timezone}:`, settings),
    ...section("For the next wipe only:", nextWipeLines(conversion)),
    ...section("Not carried over:", left),
    `The schedules of ${id} stay unarmed for as long as ${tool} is loaded there. Take it out of the plugins folder.`,
  ];
}

export async function main(args: string[], environment: Environment): Promise<number> {
  const { values, positionals: paths } = parseArgs({ args, options: OPTIONS, allowPositionals: true });
  const { server, "dry-run": dryRun = false } = values;
  if (paths.length === 0) refuse("Name a file, as in: garrison import oxide/config/FeedMeUpdates.json");
  const now = new Date();
  const edit = await ConfigEdit.open(environment);
  const [report, wipes, banLists]: [string[], Conversion[], BanList[]] = [[], [], []];

  // Every file is read before anything is written, so that a bad one changes nothing.
  for (const path of paths) {
    const file = await readTextFile(path, LARGEST_LIST_MB * 1024 * 1024);
    if (!file) throw new Refusal("not_found", `${path} does not exist.`);
    if (/\.json$/i.test(path) || /^\s*\{/.test(file.text)) {
      const { tool, conversion } = convertConfig(file.text, path, edit.target(server, now));
      report.push(...reportOf(tool, conversion, edit.apply(conversion, path)));
      if (nextWipeLines(conversion).length > 0 && !dryRun) wipes.push(conversion);
    } else {
      const list = { name: basename(path), data: Buffer.from(file.text) };
      readBanFile(list.name, list.data);
      banLists.push(list);
    }
  }

  if (wipes.length + banLists.length > 0) {
    const database = await Database.open(environment);
    try {
      await database.migrate();
      for (const list of banLists)
        report.push(...(await importBans(environment, database, list, { server, dryRun })));
      for (const conversion of wipes) await storeNextWipe(database, conversion);
    } finally {
      await database.close();
    }
  }
  const aside = dryRun ? undefined : await edit.save(now);
  if (aside) report.push(`The old config is kept in ${aside}. Test the new one with: garrison check`);
  console.log([...report, ...(dryRun ? ["This was a dry run, and nothing was changed."] : [])].join("\n"));
  return 0;
}
