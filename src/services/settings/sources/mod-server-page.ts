import { MOD_FILES } from "../../../games/schedule1/files.ts";
import type { Section, SettingsPage, ValueEntry } from "../model.ts";

/** A key's default, which also gives its type. A list is a choice whose first option is the default. */
type Preset = boolean | number | string | readonly string[];

const TABLES: Readonly<Record<string, Readonly<Record<string, Preset>>>> = {
  server: { serverName: "", serverDescription: "", maxPlayers: 16, serverPort: 38465, serverPassword: "" },
  authentication: {
    authProvider: ["SteamGameServer", "None"],
    authTimeoutSeconds: 30,
    modVerificationEnabled: true,
    modVerificationTimeoutSeconds: 20,
    blockKnownRiskyClientMods: true,
    allowUnpairedClientMods: true,
    steamGameServerLogOnAnonymous: true,
    steamGameServerToken: "",
    steamGameServerQueryPort: 27016,
    steamGameServerMode: ["Authentication", "NoAuthentication", "AuthenticationAndSecure"],
    steamWebApiKey: "",
    steamWebApiIdentity: "",
  },
  messaging: {
    messagingBackend: ["FishNetRpc", "SteamNetworkingSockets"],
    steamNetworkingSocketsVirtualPort: 0,
    steamNetworkingSocketsMaxPayloadBytes: 1200,
  },
  gameplay: {
    ignoreGhostHostForSleep: true,
    timeProgressionMultiplier: 1,
    allowSleeping: true,
    pauseGameWhenEmpty: false,
    freshSaveQuestBootstrapMode: ["StartFromBeginning", "StartPostIntro"],
  },
  autosave: {
    autoSaveEnabled: true,
    autoSaveIntervalMinutes: 15,
    autoSaveOnPlayerJoin: true,
    autoSaveOnPlayerLeave: true,
  },
  performance: { targetFrameRate: 60, vSyncCount: 0 },
};

const FRACTIONS = ["timeProgressionMultiplier", "autoSaveIntervalMinutes"];

function entryFor(table: string, id: string, preset: Preset): ValueEntry {
  const bound = { id, key: [table, id] };
  if (typeof preset === "boolean") return { ...bound, type: "toggle", default: preset };
  if (typeof preset === "string")
    return { ...bound, type: "string", secret: /(Password|Token|Key)$/.test(id) };
  if (typeof preset !== "number")
    return { ...bound, type: "choice", options: preset.map((value) => ({ value })) };
  return FRACTIONS.includes(id)
    ? { ...bound, type: "slider", min: 0, max: 1440, step: 0.05, default: preset }
    : { ...bound, type: "int-slider", min: 0, max: 65_535, default: preset };
}

/** The consoles' own tables are left out: a change there could lock Garrison out, or open the server to anyone. */
export const modServerPage: SettingsPage = {
  id: "schedule1",
  title: "DedicatedServerMod",
  description: "server_config.toml. Strict mode is set with /mods strict, which checks the pins first.",
  group: "Servers",
  groupOrder: 20,
  permission: "mods.view",
  perServer: ({ game }) => game === "schedule1",
  binding: { file: MOD_FILES.config },
  sections: Object.entries(TABLES).map(
    ([table, keys], index): Section => ({
      id: table,
      title: table,
      collapsible: index === 0 ? "open" : "collapsed",
      entries: Object.entries(keys).map(([id, preset]) => entryFor(table, id, preset)),
    }),
  ),
};
