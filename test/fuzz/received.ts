import { parseArkPlayers } from "../../src/games/ark.ts";
import { parseFactorioPlayers } from "../../src/games/factorio.ts";
import { parseMinecraftList } from "../../src/games/minecraft.ts";
import { parsePalworldPlayers } from "../../src/games/palworld.ts";
import { parseChatHistory, parseEvent } from "../../src/games/rust/events.ts";
import { parseCarbonPlugins, parseOxidePlugins } from "../../src/games/rust/plugin-lists.ts";
import { parseBans, parsePlayerList, parseServerInfo } from "../../src/games/rust/replies.ts";
import { parseModules, parseMonuments } from "../../src/games/rust/world/monuments.ts";
import { parseModInfo, parseModPlayers } from "../../src/games/schedule1/schedule1.ts";
import { readBatch } from "../../src/services/telemetry/intake/batch.ts";
import { judge } from "../../src/services/telemetry/intake/event.ts";
import { interestOf } from "../../src/services/telemetry/intake/interest.ts";
import { parseAppInfo } from "../../src/sources/steamcmd.ts";
import { batch, crash } from "../telemetry/support.ts";
import { type Targets, target } from "./target.ts";

const ID = "76561198000000001";
const CHAT = { Channel: 0, Message: "gg", UserId: ID, Username: "a", Time: 1_797_840_000 };
const TIME = "2026-12-21T10:00:00.1234567+00:00";
const applicant = { id: "mod", name: "mod", versionProperty: "mod_version", spikeMinimum: 20 };

const reply = (parse: (text: string) => unknown, ...samples: (string | object)[]) =>
  target(100_000, parse, ...samples);
const frame = (type: string) => (text: string) => parseEvent({ type, text }, () => undefined);

/** What games, SteamCMD and mods send. */
export const RECEIVED: Targets = {
  "a console line": reply(
    frame("Generic"),
    `203.0.113.1:5000/${ID}/a joined [windows/${ID}]`,
    `a with steamid ${ID} joined from ip 203.0.113.1:5000`,
    `a[${ID}] was killed by bear (Bear) at (1.5, 2, -3)`,
  ),
  "a chat frame": reply(frame("Chat"), CHAT),
  "a report frame": reply(frame("Report"), { PlayerId: ID, PlayerName: "a", TargetId: ID, Type: 2 }),
  "chat history": reply(parseChatHistory, [CHAT]),
  serverinfo: reply(parseServerInfo, {
    ...{
      Hostname: "a",
      MaxPlayers: 9,
      Players: 1,
      Queued: 0,
      Joining: 0,
      EntityCount: 5,
      Uptime: 7,
      Map: "b",
    },
    ...{ Framerate: 60, Memory: 1, Restarting: false, SaveCreatedTime: "12/03/2026 19:00:00" },
  }),
  "Rust's players": reply(parsePlayerList, [
    { SteamID: ID, DisplayName: "a", Address: "203.0.113.1:5", Ping: 5 },
  ]),
  "Rust's bans": reply(
    parseBans,
    `[{"steamid": ${ID}, "username": "a", "notes": "b", "expiry": 4070908800}]`,
  ),
  "Oxide's plugins": reply(
    parseOxidePlugins,
    'Listing 2 plugins:\n  01 "Kits" (1.2.3) by a (0.01s / 4 KB) - Kits.cs\n  02 Vanish - Failed to compile: b',
  ),
  "Carbon's plugins": reply(parseCarbonPlugins, {
    Plugins: [{ Plugins: [{ Name: "Kits", Version: { Major: 1, Minor: 2, Patch: 3 } }] }],
    Failed: [{ File: "/a/B.cs", Errors: [{ Message: "c", Line: 1, Column: 2 }] }],
  }),
  monuments: reply(
    parseMonuments,
    "type    name prefab            pos\nRadtown Dome assets/a/b.prefab (1.0, 2.0, 3.0)",
  ),
  "tunnel modules": reply(parseModules, "assets/bundled/tunnel/curve-ne.prefab\n"),
  "ARK's players": reply(parseArkPlayers, `0. a, b, ${ID} \n`),
  "Factorio's players": reply(parseFactorioPlayers, "Online players (1):\n  a (online)\n"),
  "Minecraft's players": reply(parseMinecraftList, "There are 2 of a max of 20 players online: §6a, b"),
  "Palworld's players": reply(parsePalworldPlayers, `name,playeruid,steamid\na,b,12,${ID}\n`),
  "Schedule I's players": reply(parseModPlayers, "Connected players (1):\n  a [ADMIN] - Online (00:05)\n"),
  "Schedule I's information": reply(parseModInfo, "Server Name: a\nPlayers: 1/16\nUptime: 01:02:03\n"),
  "SteamCMD's app info": reply(
    parseAppInfo,
    '"branches" { "public" { "buildid" "5" "timeupdated" "1797840000" } }',
  ),
  "a telemetry batch": reply(
    async (text) =>
      (await readBatch(Buffer.from(text), interestOf([applicant]), String)).events.map((each) =>
        judge(each, applicant, Date.parse(TIME)),
      ),
    batch("mod", [crash("mod", "Draw", { serial: 1 }, { timestampUtc: TIME })]),
  ),
};
