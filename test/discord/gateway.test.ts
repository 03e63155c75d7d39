import { readFileSync } from "node:fs";
import { join } from "node:path";
import { Ajv2020 } from "ajv/dist/2020.js";
import { GatewayIntentBits } from "discord.js";
import { expect, test } from "vitest";
import { DAY, MINUTE } from "../../src/core/clock.ts";
import { TestClock } from "../support/clock.ts";
import { ADMIN, BOT, CHANNELS, GUILD, MEMBER } from "../support/discord/guild.ts";
import {
  installGarrison,
  launchGarrison,
  runGarrison,
  startGarrison,
  untilReady,
} from "../support/garrison.ts";
import { gameInProcess } from "../support/practice.ts";

const REGISTRATION = "PUT /applications/:app/guilds/:guild/commands";

test("commands are registered only when they differ, with no privileged intent", async () => {
  const first = await startGarrison({});
  const { discord } = first;
  const hidden = () =>
    Object.fromEntries(discord.commands.map((command) => [command.name, command.default_member_permissions]));
  expect(hidden()).toMatchObject({ status: null, help: null, restart: "0", rcon: "0" });
  await first.stop();
  await (await runGarrison(first)).stop();
  expect(discord.callsTo(REGISTRATION)).toHaveLength(1);

  await first.configure({ discord: { guildId: GUILD, hideStaffCommands: false } });
  await runGarrison(first);
  expect(discord.callsTo(REGISTRATION)).toHaveLength(2);
  expect(hidden()).toMatchObject({ restart: null });
  expect(discord.logins).toEqual(Array(3).fill(GatewayIntentBits.Guilds));
});

test("a bad token is explained, tried once, and stops nothing else", async () => {
  const clock = new TestClock();
  const installation = await installGarrison({});
  installation.variables.DISCORD_TOKEN = "a-token-that-was-reset";
  const { logged, discord, url } = await launchGarrison(installation, { clock });
  await expect.poll(logged).toContain("Reset Token");
  clock.advance(2 * DAY);
  expect((await fetch(`${url}/healthz`)).status).toBe(200);
  expect(await (await fetch(`${url}/readyz`)).json()).toEqual({
    error: "not_ready",
    message: "Waiting for Discord.",
  });
  expect({ calls: discord.calls.length, logins: discord.logins }).toEqual({ calls: 1, logins: [] });
  expect(logged()).not.toContain("a-token-that-was-reset");
});

test("missing access gives the invite link, and is mended without another login", async () => {
  const clock = new TestClock();
  const installation = await installGarrison({});
  const mend = installation.discord.fail("GET /applications/:app/guilds/:guild/commands", 403, 50001);
  const { logged, discord, url } = await launchGarrison(installation, { clock });
  await expect.poll(logged).toContain(`client_id=${BOT}&scope=bot+applications.commands&permissions=117760`);
  mend();
  // A try that was under way may still fail, and begin its pause after the clock has moved.
  await expect.poll(() => [logged(), clock.advance(10 * MINUTE)][0]).toContain("Connected to Discord");
  await untilReady(url);
  expect((await discord.command(MEMBER, "help")).text).toContain("/status");
  expect(discord.logins).toHaveLength(1);
});

test("an outage at start is waited out, and so is a shortage of logins", async () => {
  const clock = new TestClock();
  const installation = await installGarrison({});
  const mend = installation.discord.fail("GET /gateway/bot", 502);
  installation.discord.loginsLeft = 20;
  const { logged, discord, url } = await launchGarrison(installation, { clock });
  await expect.poll(logged).toContain("will be tried again");
  mend();
  await expect.poll(logged).toContain("has 20 logins left today, so Garrison waits 6m");
  expect(discord.logins).toEqual([]);
  clock.advance(7 * MINUTE);
  await untilReady(url);
});

test.runIf(process.env.REFERENCE_DATA)(
  "what Garrison sends fits Discord's published OpenAPI file",
  async () => {
    const { discord } = await startGarrison({ servers: { main: (await gameInProcess()).config } });
    await discord.command(MEMBER, "status");
    await discord.complete(MEMBER, "status", { server: "" });
    await discord.command(ADMIN, "rcon", { command: `echo ${"x".repeat(1900)}` });
    await discord.confirmed(ADMIN, "restart now", { in: "1h" });
    await expect.poll(() => discord.messagesIn(CHANNELS.staffLog)).toHaveLength(1);
    await discord.command(ADMIN, "restart cancel");
    await expect.poll(() => discord.textIn(CHANNELS.staffLog)).toContain("cancelled");

    const spec = JSON.parse(
      readFileSync(join(process.env.REFERENCE_DATA ?? "", "discord-openapi.json"), "utf8"),
    );
    const ajv = new Ajv2020({ strict: false, validateFormats: false, validateSchema: false }).addSchema(
      spec,
      "spec",
    );
    const routes = [
      "PUT /applications/{application_id}/guilds/{guild_id}/commands",
      "POST /interactions/{interaction_id}/{interaction_token}/callback",
      "PATCH /webhooks/{webhook_id}/{webhook_token}/messages/@original",
      "POST /channels/{channel_id}/messages",
      "PATCH /channels/{channel_id}/messages/{message_id}",
    ];
    for (const route of routes) {
      const [method, path] = route.split(" ");
      const pointer = `spec#/paths/${encodeURIComponent(path.replaceAll("/", "~1"))}/${method.toLowerCase()}/requestBody/content/application~1json/schema`;
      const calls = discord.callsTo(route.replace(/\{(\w+)\}/g, ":$1"));
      expect(calls.length, route).toBeGreaterThan(0);
      for (const { body } of calls) {
        // The file has this as an integer, against Discord's documentation, which has a string.
        const sent = JSON.parse(JSON.stringify(body), (key, value) =>
          key === "default_member_permissions" && value ? Number(value) : value,
        );
        expect(ajv.validate(pointer, sent) || ajv.errors, route).toBe(true);
      }
    }
  },
);
