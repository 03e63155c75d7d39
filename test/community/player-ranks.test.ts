import { randomBytes } from "node:crypto";
import { mkdir, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { expect, test } from "vitest";
import { RANK_CATEGORIES } from "../../src/config/community/player-ranks.ts";
import { MINUTE } from "../../src/core/clock.ts";
import { freePort } from "../../src/core/ports.ts";
import { RANK_FIELDS } from "../../src/formats/player-ranks.ts";
import { TestClock } from "../support/clock.ts";
import { CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { SeenMessage } from "../support/discord/message.ts";
import type { MessageBody } from "../support/discord/rules.ts";
import { installGarrison, runGarrison, startGarrison } from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";
import { tempFolder, thisTest } from "../support/scope.ts";
import { awkwardName, inTime, steamId } from "./support.ts";

const RANKS = CHANNELS.announcements;
const WEBHOOK = "100000000000000077/stand-in-webhook-token";

const PLAYERS = [
  { Name: "Ash", PVPKills: 9, Deaths: 2, KDR: 4.5, HeliKills: 1, APCKills: 1, TimePlayed: "99:00" },
  { Name: "ホット 🔥", PVPKills: 100, HeliKills: 0, APCKills: 3, TimePlayed: "100:30" },
  { Name: "Shy", PVPKills: 999, OptOut: true },
  { Name: "Staff", PVPKills: 50, Admin: true },
];

test("the data file gives all seven categories, each with its own settings, kept current", async () => {
  const directory = await tempFolder();
  await mkdir(join(directory, "oxide/data"), { recursive: true });
  const save = (text: string) =>
    writeFile(join(directory, "oxide/data/PlayerRanks.json"), `\uFEFF${text}`, "utf16le");
  const fileOf = (rows: object[]) =>
    JSON.stringify({ PlayerRankData: Object.fromEntries(rows.map((row, index) => [steamId(index), row])) });
  await save(fileOf(PLAYERS));
  const image = "https://example.com/pvp.png";
  const playerRanks = {
    ...{ channel: RANKS, admins: false, top: 10 },
    pvp: { channel: CHANNELS.chat, fields: ["Deaths", "KDR"], color: "#123456", image },
    pve: { webhook: `https://discord.com/api/webhooks/${WEBHOOK}` },
    build: { fields: RANK_FIELDS.slice(0, 10) },
  };
  const main = {
    ...(await gameInProcess()).config,
    framework: "oxide",
    host: { directory, identity: "main" },
  };
  const installation = await installGarrison({ servers: { main: { ...main, playerRanks } } });
  const { discord } = installation;
  const hooked = new SeenMessage(RANKS);
  discord.route(`(?:POST|PATCH|GET) /webhooks/${WEBHOOK}.*`, ({ body }) =>
    hooked.apply((body ?? {}) as MessageBody, []),
  );
  const clock = new TestClock();
  const first = await runGarrison(installation, { clock });

  await expect.poll(() => discord.messagesIn(RANKS)).toHaveLength(5);
  await expect.poll(() => hooked.text).toContain("PvE · Animals\nNobody is on this board yet.");
  await expect
    .poll(() => discord.messagesIn(CHANNELS.chat)[0]?.body.embeds)
    .toMatchObject([
      {
        ...{ color: 0x123456, image: { url: image } },
        description: "🥇 ホット 🔥 · **100**\n-# Deaths 0 · K/D 0.00\n🥈 Ash · **9**\n-# Deaths 2 · K/D 4.50",
      },
    ]);
  expect(discord.textIn(RANKS)).toMatch(
    /Helis downed \+ APCs destroyed\n🥇 ホット 🔥 · \*\*3\*\*\n.*\n🥈 Ash · \*\*2\*\*/,
  );
  expect(discord.textIn(RANKS)).toContain(
    "Players ranked: 2\nLeader · Play time: ホット 🔥 · **4d 4h**\nKills: 109",
  );
  const { message } = await discord.command(MEMBER, "leaderboard", { category: "events" });
  expect(message.buttons).toHaveLength(RANK_CATEGORIES.length);
  expect((await discord.press(MEMBER, message, "PvP")).text).toBe(discord.textIn(CHANNELS.chat));

  await save('{"PlayerRankData": {"7656');
  await inTime(clock, MINUTE, () =>
    expect(discord.textIn(CHANNELS.staffLog)).toContain("PlayerRanks.json is not valid JSON"),
  );
  expect((await discord.command(MEMBER, "leaderboard", { category: "pvp" })).text).toBe(
    "These statistics cannot be read at the moment.",
  );
  const huge = Object.fromEntries(RANK_FIELDS.map((field) => [field, 2_147_483_647]));
  await save(fileOf(Array.from({ length: 12 }, (_, index) => ({ ...huge, Name: awkwardName(index) }))));
  await inTime(clock, MINUTE, () =>
    expect(discord.messagesIn(RANKS)[3]?.text.match(/Suicides 2,147,483,647/g)).toHaveLength(10),
  );
  expect(discord.messagesIn(CHANNELS.staffLog)).toHaveLength(1);

  await first.stop();
  const changed = { ...playerRanks, pvp: { enabled: false } };
  await installation.configure({ servers: { main: { ...main, playerRanks: changed } } });
  await runGarrison(installation, { clock });
  await expect.poll(() => discord.messagesIn(CHANNELS.chat)).toEqual([]);
  expect(discord.messagesIn(RANKS)).toHaveLength(5);
  expect((await discord.command(MEMBER, "leaderboard", { category: "pvp" })).text).toContain("switched off");
});

test("an ordering that is SQL is refused in the config", async () => {
  const main = {
    game: "rust",
    rcon: { port: 1, password: "password" },
    playerRanks: { pvp: { orderBy: "(select 1)" } },
  };
  await expect(startGarrison({ servers: { main } })).rejects.toThrow(
    /orderBy.*must be a statistic of Player Ranks/,
  );
});

/** The plugin's table as its older release makes it, without the three newest columns, and a user who can only read it. */
async function pluginTable(url: URL) {
  const { createConnection } = await import("mysql2/promise");
  const admin = await createConnection({ uri: url.href, multipleStatements: true });
  const name = `ranks_${randomBytes(6).toString("hex")}`;
  const numbers = RANK_FIELDS.filter((field) => !/MLRS|Fish|Plants|TimePlayed/.test(field)).map(
    (field) =>
      `${field} ${/Distance|DR$/.test(field) ? "double" : /Economics|Rewards/.test(field) ? "bigint" : "int"}`,
  );
  await admin.query(`
    create database ${name} collate utf8mb4_bin; use ${name};
    create table playerranksdb (UserID varchar(17) primary key, Name varchar(40), Clan varchar(40), Status varchar(40),
      TimePlayed longtext, Admin tinyint, OptOut tinyint, ActiveDate datetime, ${numbers.join(", ")});
    insert into playerranksdb (UserID, PVEKills) select 76561190000010000 + seq, seq from seq_1_to_4500;
    create user ${name}@'127.0.0.1' identified by 'reader-password';
    grant select on ${name}.* to ${name}@'127.0.0.1'`);
  thisTest(() =>
    admin.query(`drop database ${name}; drop user ${name}@'127.0.0.1'`).finally(() => admin.end()),
  );
  for (const [index, row] of PLAYERS.entries())
    await admin.query("insert into playerranksdb set ?", { UserID: steamId(index), ...row });
  return {
    admin,
    mysql: { port: Number(url.port), database: name, user: name, password: "reader-password" },
  };
}

if (process.env.MARIADB_URL) {
  const url = new URL(process.env.MARIADB_URL);

  test("a real MariaDB is read to its last row, and each fault is named to staff alone", async () => {
    const { admin, mysql } = await pluginTable(url);
    const { config } = await gameInProcess();
    const reading = (changes: object) => ({ ...config, playerRanks: { mysql: { ...mysql, ...changes } } });
    const servers = {
      main: { ...config, playerRanks: { mysql, channel: RANKS } },
      password: reading({ password: "not-the-password" }),
      table: reading({ table: "ranks" }),
      port: reading({ port: await freePort() }),
    };
    const clock = new TestClock();
    const { discord, logged } = await startGarrison({ servers }, { clock });
    await expect.poll(() => discord.messagesIn(RANKS)).toHaveLength(7);
    const text = discord.textIn(RANKS);
    expect(text).toMatch(
      /🥇 ホット 🔥 · \*\*100\*\*\n.*\n🥈 Staff · \*\*50\*\*\n.*\n🥉 Ash · \*\*9\*\*\n-# Deaths 2 · K\/D 4.50/,
    );
    expect(text).toContain("🥇 76561190000014500 · **4,500**");
    expect(text).toContain("Players ranked: 4,503\nLeader · Play time: ホット 🔥 · **4d 4h**");
    expect(text).not.toContain("Shy");

    await expect.poll(() => discord.messagesIn(CHANNELS.staffLog)).toHaveLength(3);
    const alerts = discord.textIn(CHANNELS.staffLog);
    expect(alerts).toMatch(/password was refused.*no such table.*Nothing listens there/s);
    expect(alerts + logged()).not.toContain("not-the-password");

    await admin.query("update playerranksdb set OptOut = 1 where Name = 'Ash'");
    await inTime(clock, MINUTE, () => expect(discord.textIn(RANKS)).not.toContain("Ash"));
    expect(discord.messagesIn(RANKS)).toHaveLength(7);
  });
}
