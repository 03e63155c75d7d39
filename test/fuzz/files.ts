import { convertConfig } from "../../src/cli/import/tools.ts";
import { configSchema } from "../../src/config/schema.ts";
import { parseEnvFile } from "../../src/formats/env-file.ts";
import { JsonDocument, parseValue } from "../../src/formats/json/document.ts";
import { shown } from "../../src/formats/json/masking.ts";
import { findKeyValues } from "../../src/formats/key-values.ts";
import { editLines, readLines, SERVER_CFG, SHELL_VARIABLES } from "../../src/formats/line-settings.ts";
import { ModToml } from "../../src/formats/mod-toml/document.ts";
import { parseRanksFile } from "../../src/formats/player-ranks.ts";
import { readPluginInfo } from "../../src/formats/plugin-source.ts";
import { readSettings } from "../../src/formats/settings/load.ts";
import { readStartScript } from "../../src/formats/start-script.ts";
import { decodeText } from "../../src/formats/text-file.ts";
import { parseScheme } from "../../src/formats/update-scheme.ts";
import { parseItemList } from "../../src/games/rust/items/item-list.ts";
import { readPatrolConfig } from "../../src/games/rust/patrol-signal.ts";
import { readFinderConfig } from "../../src/games/rust/world/monument-finder.ts";
import { switchesIn } from "../../src/games/rust/world-settings.ts";
import { parseReport } from "../../src/games/schedule1/report.ts";
import { readBanFile } from "../../src/services/ban-lists/ban-file.ts";
import { parseAdminIds } from "../../src/services/sanctions/game-admins.ts";
import { pagesOfSchema } from "../../src/services/settings/sources/ritsulib.ts";
import { type Targets, target } from "./target.ts";

const ID = "76561198000000001";
const SCRIPT =
  '#!/bin/sh\nPORT=28016\n./RustDedicated +rcon.port $PORT \\\n +server.identity "main" +server.seed 5 # old\n';
const file = (parse: (text: string) => unknown, ...samples: (string | object)[]) =>
  target(100_000, parse, ...samples);

/** What people and other programs save. */
export const FILES: Targets = {
  "a text file": file((text) => decodeText(Buffer.from(text, "latin1"), "a.txt"), "\xFF\xFEa\0b\0", "a\r\nb"),
  "garrison.toml": file(
    (text) => readSettings(configSchema, text, "garrison.toml", {}),
    'timezone = "UTC"\n[discord]\nguildId = 100000000000000010\n[staff.a]\nallow = ["*"]\n[servers.main]\ngame = "rust"\n' +
      'rcon = { port = 28016, password = "secret" }\n[servers.main.restart]\ndaily = ["04:00"]\ncountdown = "5m"\n',
  ),
  ".env": file((text) => parseEnvFile(text, ".env"), '# A\nA=1\nexport B="two words"\n'),
  "a start script": file((text) => [readStartScript(text), switchesIn(text)], SCRIPT),
  "server.cfg": file(
    (text) => readLines(editLines(text, SERVER_CFG, { "server.seed": "5", "server.url": null }), SERVER_CFG),
    '# A\nserver.seed 1\r\nhostname "A \\"b\\""\nserver.url x\n',
  ),
  "LinuxGSM's config": file((text) => readLines(text, SHELL_VARIABLES), "seed=\"1\" # A\nname='b'\nsize=3\n"),
  "users.cfg": file(parseAdminIds, `ownerid ${ID} "a" "no reason"\n`),
  "bans.cfg": file((text) => readBanFile("bans.cfg", Buffer.from(text)), `banid ${ID} "a" "b" 4070908800\n`),
  "a CSV of bans": file(
    (text) => readBanFile("bans.csv", Buffer.from(text)),
    `steamid,name,reason,expires\r\n${ID},"a, b",c,2099-01-01T00:00:00Z\r\n`,
  ),
  "an update scheme": file(parseScheme, "// A\nserver+oxide(sc)=both\noxide=oxide\n"),
  "Steam's manifest": file(
    (text) => findKeyValues(text, "AppState"),
    '"AppState"\n{\n"buildid" "5"\n"a" { "b" "c" }\n}',
  ),
  "a plugin's JSON": file(
    (text) => shown(JsonDocument.parse(text, "A.json").root, 200),
    `{\n // A\n "a": [1.0, ${ID}, {"b": null}],\n "Webhook": "\\u00e9\\n",\n}`,
  ),
  "a plugin's source": file(
    (text) => readPluginInfo(Buffer.from(text), "Kits.cs"),
    '/* A */ namespace Oxide.Plugins {\n[Info(nameof(Kits), @"b", V)]\nclass Kits : RustPlugin { const string V = "1.2.3"; } }',
  ),
  "DedicatedServerMod's TOML": file((text) => {
    const toml = new ModToml(text, "a.toml");
    toml.set("a.b", "list", ["c"]);
    return toml.texts("a.b", "list");
  }, "# A\nx = bare\n[a.b]\nlist = [\n 'a', \"b\",\n]\nn = 1.0\n"),
  "a client's mods": file((text) => parseReport(text, "mods"), `a@1.0#${"f".repeat(64)}, b`, {
    mods: [{ modId: "a", version: "1" }],
  }),
  "an item list": file(
    (text) => parseItemList(text, "a.json"),
    [{ shortname: "wood", name: "Wood", id: -15 }],
  ),
  "Player Ranks' data": file((text) => parseRanksFile(text, "a.json"), {
    PlayerRankData: {
      [ID]: { Name: "a", Admin: false, OptOut: false, PVPKills: 3, TimePlayed: "01:02:03:04" },
    },
  }),
  "a patrol config": file((text) => readPatrolConfig(parseValue(text)), {
    "Supply Signal Settings": { "Skin IDs": [1] },
    "Patrol Helicopter Settings": { "Patrol Tiers": { 1: { Code: "a", "Bullet Damage": 2 } } },
    "Crate Loot Drops": { Enabled: true, "Tier Drop Chances": { 2: 5 } },
  }),
  "Monument Finder's config": file((text) => readFinderConfig(parseValue(text)), {
    Command: "mf",
    OverrideMonumentBounds: { a: { Center: { x: 0, y: 1, z: 0 }, Size: { x: 5, y: 5, z: 5 } } },
  }),
  "a settings schema": file((text) => pagesOfSchema(parseValue(text).value), {
    modId: "a",
    sections: [
      {
        id: "b",
        entries: [
          {
            id: "c",
            type: "int-slider",
            key: "c",
            label: { en: "C" },
            min: 1,
            max: 8,
            step: 1,
            defaultValue: 2,
          },
          { id: "d", type: "choice", key: "d", options: ["x", { value: "y", label: "Y" }] },
        ],
      },
    ],
  }),
  "another tool's config": file(
    (text) =>
      convertConfig(text, "a.json", {
        id: "main",
        timezone: "UTC",
        hasHost: true,
        hasForceWipe: false,
        now: new Date(0),
      }).tool,
    { "Daily restarts": ["04:00"], "Custom countdown reference points": [60, 5] },
    { UpdaterExecutablePath: "a", CheckIntervalMinutes: 5, CountdownMinutes: 5, NextWipeSeed: "5" },
  ),
};
