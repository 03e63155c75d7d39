import { posix, win32 } from "node:path";
import { SEEDS, SIZES } from "../../config/maintenance/wipes.ts";
import { parseValue } from "../../formats/json/document.ts";
import type { JsonValue } from "../../formats/json/node.ts";
import type { WipeWishes } from "../../orchestrator/wipe/spec.ts";
import { parseWebhook } from "../../outbox/destination.ts";
import { wipeDate } from "../../services/wipes/wipe-dates.ts";
import { checked } from "../../services/wipes/wishes.ts";
import { asFlag, asList, asText, asWhole, type Conversion, refuse, type Tool } from "./conversion.ts";

const HOST_KEYS = [
  ...["ServerDirectory", "ServerIdentity", "SteamCmdPath", "ServerStartScript"],
  ...["ServerTmuxSession", "RustOnService", "ServiceName"],
];
const OFF = "It is switched off.";

function isWindows(directory: string): boolean {
  return /^([A-Za-z]:|\\\\)/.test(directory);
}

/** The plugin runs a file, and Garrison a shell command. */
function asCommand(script: string, windows: boolean): string {
  if (/^[\w./:-]+$/.test(script)) return script;
  return windows ? `"${script}"` : `'${script.replaceAll("'", "'\\''")}'`;
}

function convertHost(it: Conversion, directory: string | undefined): void {
  if (it.target.hasHost || !directory) {
    const why = directory ? "The server has a host in the config already." : "It needs ServerDirectory.";
    it.leave(why, ...HOST_KEYS.slice(directory ? 0 : 1));
    return;
  }
  const windows = isWindows(directory);
  it.set("host.directory", directory);
  it.take("ServerIdentity", (value) => it.set("host.identity", asText(value)));
  it.take("SteamCmdPath", (value) => it.set("host.steamcmd", asText(value)));
  const onService = it.take("RustOnService", asFlag);
  const service = it.take("ServiceName", (value) => (onService ? asText(value) : refuse(OFF)));
  if (service) {
    it.set("host.supervisor", windows ? "windows" : "systemd");
    it.set("host.service", service);
    it.leave("The service starts the game.", "ServerStartScript", "ServerTmuxSession");
    return;
  }
  const script = it.take("ServerStartScript", asText);
  if (script) it.set("host.start", asCommand(script, windows));
  it.take("ServerTmuxSession", (value) => {
    if (!script || windows) refuse("It needs a start script on Linux.");
    it.set("host.service", asText(value));
    it.set("host.supervisor", "tmux");
  });
}

function convertUpdates(it: Conversion, directory = ""): void {
  const minutes = (key: string, setting: string, least: number): unknown =>
    it.take(key, (value) => it.set(setting, `${asWhole(value, least)}m`));
  // The plugin has no switch for either: it always updates, and always wipes with the monthly update.
  it.set("updates.auto", true);
  if (!it.target.hasForceWipe) it.set("wipes.forceWipe", "map");
  minutes("CheckIntervalMinutes", "updates.checkEvery", 1);
  minutes("CountdownMinutes", "restart.countdown", 0);
  minutes("MinutesBeforeRestart", "updates.pauseBeforeRestart", 0);
  it.take("OnlyServerProtocolUpdate", (on) => it.set("updates.onlyServerProtocolUpdate", asFlag(on)));
  it.take("UpdatePlugins", (on) => it.set("plugins.updateWithServer", asFlag(on)));
  const schemed = it.take("UseScheme", asFlag);
  it.take("SchemeFile", (value) => {
    const [file, paths] = [schemed ? asText(value) : refuse(OFF), isWindows(directory) ? win32 : posix];
    it.set("updates.scheme", paths.isAbsolute(file) ? file : paths.join(directory, file));
  });
  const notifying = it.take("DiscordNotificationsEnabled", asFlag);
  it.take("DiscordWebhookUrl", (value) => {
    const url = notifying ? asText(value) : refuse(OFF);
    if (!parseWebhook(url)) refuse("It is not the URL of a Discord webhook.");
    it.setSecret(["operations", "webhook"], "OPERATIONS_WEBHOOK", url);
  });
}

/** The plugin takes a list that is written inside a text. */
function asFileNames(value: JsonValue): string[] {
  return asList(typeof value === "string" ? parseValue(value).value : value).map(asText);
}

function convertNextWipe(it: Conversion): void {
  const wish = (key: string, read: (value: JsonValue) => WipeWishes): unknown =>
    it.take(`NextWipe${key}`, (value) => {
      it.nextWipe = checked({ ...it.nextWipe, ...read(value) });
    });
  wish("MapUrl", (value) => ({ mapUrl: asText(value) }));
  wish("RandomSeed", (on) => (asFlag(on) ? { seed: "random" } : {}));
  wish("Seed", (value) => ({
    seed: it.nextWipe.seed ? refuse("NextWipeRandomSeed is on.") : asWhole(value, SEEDS.min, SEEDS.max),
  }));
  wish("Mapsize", (value) => ({ size: asWhole(value, SIZES.min, SIZES.max) }));
  wish("Level", (value) => ({ level: asText(value) }));
  wish("ServerName", (value) => ({ hostname: asText(value) }));
  wish("ServerDescription", (value) => ({ description: asText(value) }));
  wish("KeepBps", (keep) => ({ blueprints: !asFlag(keep) }));
  wish("DeletePlayerData", (on) => ({ playerData: asFlag(on) }));
  wish("ResetRustPlus", (on) => ({ pairings: asFlag(on) }));
  wish("DeletePluginDatafiles", (value) => ({ dataFiles: asFileNames(value) }));

  const time = it.take("CustomWipeTime", asText);
  it.wipeDate = it.take("CustomWipeDay", (day) =>
    wipeDate(
      `${asText(day)} ${time ?? refuse("It needs CustomWipeTime.")}`,
      it.target.now,
      it.target.timezone,
    ),
  );
  if (!it.wipeDate)
    it.leave("Its day was not carried over. Plan the wipe with /wipe schedule.", "CustomWipeTime");
}

export const feedMeUpdates: Tool = {
  name: "FeedMeUpdates",
  hallmarks: ["ServerDirectory", "UpdaterExecutablePath", "CheckIntervalMinutes"],
  convert(it) {
    const directory = it.take("ServerDirectory", asText);
    convertHost(it, directory);
    convertUpdates(it, directory);
    convertNextWipe(it);
    it.leave(
      "It only paused the checks. For Garrison to do that restart, set restart.daily.",
      "DailyRestartTime",
    );
    it.leave("The monthly wipe begins when its build is out.", "BeforeForceWipeRange");
    it.leave(
      "Garrison needs no such setting.",
      ...["UpdaterExecutablePath", "ShowUpdaterConsole", "RunServerScriptHidden", "ServiceType"],
      ...["HttpTimeoutMs", "StartupScan", "MaxAttempts"],
      ...["UpdaterMarkerFileName", "UpdaterLockFileName", "MarkersSubfolder"],
    );
  },
};
