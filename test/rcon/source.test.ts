import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { PacketReader } from "../../src/rcon/packet-reader.ts";
import { connectedServer } from "../support/connect.ts";
import { eventually } from "../support/eventually.ts";
import { type Flavour, packet, sourceServer } from "../support/source-server.ts";

async function setUp(game: string, flavour: Flavour, answer: Parameters<typeof sourceServer>[1]) {
  const { port, password, commands } = await sourceServer(flavour, answer);
  const server = await connectedServer({ game, rcon: { port, password, protocol: "source" } });
  commands.length = 0;
  return { ...server, commands };
}

describe("the transport", () => {
  const long = "é€".repeat(3000);

  test.each([
    ["source", "valve"],
    ["minecraft", "minecraft"],
    ["factorio", "single"],
    ["rust", "rust"],
  ] as const)("%s: long replies are whole, and overlapping commands get their own", async (game, flavour) => {
    const { rcon } = await setUp(game, flavour, (command) => (command === "long" ? long : `re ${command}`));
    const replies = await Promise.all(["a", "long", "b"].map((command) => rcon.execute(command)));
    expect(replies.map(({ text }) => text)).toEqual(["re a", long, "re b"]);
  });

  test.each(["valve", "minecraft"] as const)(
    "a wrong password is refused by a server like %s",
    async (flavour) => {
      const { port } = await sourceServer(flavour, () => "");
      const { rcon } = await connectedServer(
        { game: "source", rcon: { port, password: "wrong" } },
        undefined,
        "wrong_password",
      );
      expect(rcon.fault).toContain("refused the RCON password");
    },
  );

  test.each([
    ["a reset", (socket) => socket.resetAndDestroy()],
    ["an impossible size", (socket) => socket.write(Buffer.from("HTTP/1.1 400 Bad Request\r\n\r\n"))],
    ["silence", () => undefined],
  ])("after %s, the sent command is unknown and the queued one never runs", async (_, fault) => {
    const { rcon, commands, reaches } = await setUp("source", "valve", (command, socket) =>
      command === "first" ? void fault(socket) : "",
    );
    const results = await Promise.allSettled([rcon.execute("first", 300), rcon.execute("second")]);
    expect(results).toMatchObject([{ reason: { code: "unknown_outcome" } }, { reason: { code: "offline" } }]);
    await eventually(() => expect(rcon.generation).toBe(2));
    await reaches("online");
    expect(commands).toEqual(["first", "echo ."]);
  });

  test("a command that Minecraft would hang up on is refused first", async () => {
    const { rcon, commands } = await setUp(
      "minecraft",
      "minecraft",
      () => "There are 0 of a max of 20 players online: ",
    );
    await expect(rcon.execute("é".repeat(800))).rejects.toThrow("up to 1446 bytes");
    expect(commands).toEqual([]);
  });

  test("packets are the same however the stream is cut", () => {
    fc.assert(
      fc.property(
        fc.array(fc.string({ unit: "grapheme" })),
        fc.integer({ min: 1, max: 40 }),
        (bodies, size) => {
          const stream = Buffer.concat(bodies.map((body, id) => packet(id, 0, body)));
          const reader = new PacketReader();
          const chunks = Array.from({ length: Math.ceil(stream.length / size) }, (_, at) =>
            stream.subarray(at * size, (at + 1) * size),
          );
          expect(chunks.flatMap((chunk) => reader.push(chunk)).map(({ payload }) => String(payload))).toEqual(
            bodies,
          );
        },
      ),
    );
  });
});

const SILENT_ARK = "Server received, But no response!! \n ";
const STEAM = "76561190000000001";

const GAMES = [
  {
    game: "minecraft",
    flavour: "minecraft",
    answers: {
      list: "There are §c2§6 of a max of 20 players online: Ash, Bo",
      kick: "Kicked Ash",
      ban: "Banned Ash",
      "save-all": "Saved the game",
    },
    players: [
      ["Ash", "Ash"],
      ["Bo", "Bo"],
    ],
    sent: ["say /op ＠a | [x] é", "kick Ash two lines", "ban Ash two lines", "save-all flush", "stop"],
  },
  {
    game: "factorio",
    flavour: "single",
    answers: { "/players": "Online players (2):\n  Ash (online)\n  Bo (online)\n" },
    players: [
      ["Ash", "Ash"],
      ["Bo", "Bo"],
    ],
    sent: [
      "\u200B/op @a | [\u200Bx] é",
      "/kick Ash two lines",
      "/ban Ash two lines",
      "/server-save",
      "/quit",
    ],
  },
  {
    game: "ark",
    flavour: "single",
    answers: {
      ListPlayers: `\n0. Ash, Jr, ${STEAM}\n `,
      SaveWorld: "World Saved \n ",
      ServerChat: SILENT_ARK,
    },
    players: [[STEAM, "Ash, Jr"]],
    sent: ["ServerChat /op @a / [x] é", `KickPlayer ${STEAM}`, `BanPlayer ${STEAM}`, "SaveWorld", "DoExit"],
  },
  {
    game: "palworld",
    flavour: "palworld",
    answers: {
      ShowPlayers: `name,playeruid,steamid\nアッシュ,2,1A2B,${STEAM}\n`,
      Broadcast: "Broadcasted: é",
      Save: "Complete Save",
    },
    players: [[STEAM, "アッシュ,2"]],
    sent: ["Broadcast /op_@a_|_[x]_é", `KickPlayer ${STEAM}`, `BanPlayer ${STEAM}`, "Save", "DoExit"],
  },
] as const;

test.each(GAMES)(
  "$game lists, says, kicks, bans, saves and stops",
  async ({ game: kind, flavour, answers, players, sent }) => {
    const { game, commands } = await setUp(kind, flavour, (command) => answers[command.split(" ")[0]] ?? "");
    const listed = await game.players();
    expect(listed.map(({ id, name }) => [id, name])).toEqual(players);
    expect(game.lastInfo?.players).toBe(players.length);
    await game.say(game.plain("/op @a | [x] é"));
    await game.kick(listed[0].id, "two\nlines");
    await game.ban({ player: listed[0], reason: "two\nlines" });
    await expect(game.kick("@a", "everyone")).rejects.toMatchObject({ code: "invalid_input" });
    await game.save();
    await game.quit();
    expect(commands.slice(1)).toEqual(sent);
  },
);

test("a game that cannot do something says so, and a refusal is given in the game's words", async () => {
  const raw = await setUp("source", "valve", (command) =>
    command === "nosuch" ? 'Unknown command "nosuch"' : "",
  );
  await expect(raw.game.players()).rejects.toMatchObject({
    code: "unsupported",
    message: "This game cannot list its players over RCON.",
  });
  await expect(raw.game.run("nosuch")).rejects.toMatchObject({ code: "not_found" });
  const minecraft = await setUp("minecraft", "minecraft", () => "No player was found");
  await expect(minecraft.game.kick("Ash", "why")).rejects.toThrow("The game answered: No player was found");
});
