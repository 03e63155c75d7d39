import fc from "fast-check";
import { describe, expect, test } from "vitest";
import { formatTerm, parseTerm } from "../../src/formats/term.ts";
import { parseChatHistory, parseEvent } from "../../src/games/rust/events.ts";
import { betterChatMuteCommand } from "../../src/games/rust/mutes.ts";
import { parseBans } from "../../src/games/rust/replies.ts";
import { banCommand } from "../../src/games/rust/text.ts";
import { tokenize } from "../../src/practice/tokenize.ts";
import { keywordFinder } from "../../src/services/chat/keywords.ts";
import { linkCodeIn, newLinkCode, withoutLinkCodes } from "../../src/services/links/code.ts";
import { steamIdIn } from "../../src/services/players/names.ts";
import { parseAdminIds } from "../../src/services/sanctions/game-admins.ts";

const [ASH, BO] = ["76561190000000001", "76561190000000002"];
const steamId = fc.bigInt(76_561_190_000_000_000n, 76_561_202_255_233_023n).map(String);
const pieces = (...parts: string[]) =>
  fc
    .array(fc.oneof(fc.constantFrom(...parts), fc.string({ unit: "binary", maxLength: 2 })), { maxLength: 8 })
    .map((all) => all.join(""));
const hostile = pieces(
  '"',
  "\\",
  "'",
  "&qute;",
  "&qu",
  "te;",
  "\n",
  "\r",
  " ",
  "\u00a0",
  ";",
  "quit",
  "5m",
  "1d",
  "EAC",
  "-1",
);
const until = fc.option(fc.integer({ min: 1_800_000_000, max: 5_000_000_000 }), { nil: undefined });
const dateOf = (seconds: number | undefined) =>
  seconds === undefined ? undefined : new Date(seconds * 1000);

describe("what reaches the console", () => {
  test("any name and reason are one argument each, and leave the id and the end as they are", () => {
    fc.assert(
      fc.property(steamId, hostile, hostile, until, (id, name, reason, end) => {
        const command = banCommand({ player: { id, name }, reason, until: dateOf(end) });
        const words = tokenize(command);
        expect(command).not.toMatch(/[\p{Cc}\u2028\u2029]/u);
        expect(words).toEqual(["banid", id, expect.any(String), expect.any(String), String(end ?? -1)]);
        expect(words[3]).not.toBe("EAC");
        // The game writes the values into bans.cfg, escaping only quotes, and runs that at its next boot.
        const stored = words.map((word) => `"${word.replaceAll('"', '\\"')}"`).join(" ");
        expect(tokenize(stored)).toEqual(words);
      }),
      { numRuns: 1000 },
    );
  });

  test("no reason can give a permanent mute a length", () => {
    fc.assert(
      fc.property(steamId, hostile, (id, reason) => {
        const words = tokenize(betterChatMuteCommand({ player: { id, name: "" }, reason }, new Date()));
        expect(words).toEqual(["bcm.mute", id, expect.not.stringMatching(/\d[dhms]/i)]);
      }),
      { numRuns: 500 },
    );
  });
});

test("no Steam id is rounded, and no reason can add a ban, when the game's list is read", () => {
  const notes = pieces('"steamid": 76561190000000009', '"', "\\", "},{");
  fc.assert(
    fc.property(steamId, notes, until, (id, reason, end) => {
      const text = `[{"steamid": ${id}, "username": "Bo", "notes": ${JSON.stringify(reason)}, "expiry": ${end ?? -1}}]`;
      const expected = [{ player: { id, name: "Bo" }, reason, until: dateOf(end) }];
      expect([parseBans(text), parseBans(text, id)]).toEqual([expected, expected]);
      expect(steamIdIn(`https://steamcommunity.com/profiles/${id}/`)).toBe(id);
    }),
  );
});

test("one player's ban is read from a list as it is from the whole of it", () => {
  const ids = ["76561190000000001", "76561190000000002", "76561190000000003"];
  const notes = pieces(`{"steamid": ${ids[0]}}`, ids[1], '"', "\\", "{", "}");
  const entry = (id, text) => `{\n "steamid": ${id},\n "notes": ${JSON.stringify(text)},\n "expiry": -1\n}`;
  fc.assert(
    fc.property(fc.shuffledSubarray(ids), fc.tuple(notes, notes, notes), (banned, texts) => {
      const list = `[${banned.map((id, index) => entry(id, texts[index])).join()}]`;
      for (const id of ids)
        expect(parseBans(list, id)).toEqual(parseBans(list).filter(({ player }) => player.id === id));
    }),
  );
});

describe("console events", () => {
  const parse = (text: string, type = "Generic", names: Record<string, string> = { [ASH]: "Ash" }) =>
    parseEvent({ type, text }, (id) => names[id]);
  const [ash, at] = [`Ash[${ASH}]`, "at (1.50, 2.00, -3.25)"];
  const position = { x: 1.5, y: 2, z: -3.25 };

  test.each([
    [
      `203.0.113.9:5000/${BO}/Bo / "B" joined [windows/${BO}]`,
      { type: "join", player: { id: BO, name: 'Bo / "B"', address: "203.0.113.9" } },
    ],
    [
      `Bo with steamid ${BO} joined from ip 203.0.113.9:5000`,
      { type: "join", player: { id: BO, name: "Bo", address: "203.0.113.9" } },
    ],
    [`203.0.113.9:5000/${ASH}/Ash disconnecting: closing`, { type: "leave", player: { id: ASH } }],
    [`203.0.113.9:5000/${BO}/Bo has auth level 2`, { type: "admin", playerId: BO }],
    [`${ash} was killed by Bo[${BO}] ${at}`, { kind: "player", killer: { id: BO, name: "Bo" }, position }],
    [`${ash} was killed by 4411[4411] ${at}`, { kind: "npc", cause: "4411" }],
    [`${ash} was killed by bear (Bear) ${at}`, { kind: "entity", cause: "bear" }],
    [`${ash} was killed by ${ash} ${at}`, { kind: "suicide" }],
    [`${ash} died (Cold)`, { kind: "environment", cause: "Cold", position: undefined }],
    [`Sleeper[${BO}] was killed by fall ${at}`, { victim: { id: BO, name: "Sleeper" }, cause: "fall" }],
  ])("%s", (line, event) => expect(parse(line)).toMatchObject(event));

  const forged = pieces(
    ...[
      `${ash} was killed by Bo[${BO}] ${at}`,
      `${ash} died (Cold)`,
      `Bo[${BO}] died (Cold)`,
      ` joined [windows/${BO}]`,
    ],
    ...[
      `1.1.1.1:1/${ASH}/`,
      "Ash disconnecting: ",
      ` with steamid ${BO} joined from ip 1.1.1.1:1`,
      " has auth level 2",
      " : ",
      "\n",
    ],
  );
  const name = forged.map((text) => text.replaceAll("\n", "").slice(0, 32));
  const EVE = "76561190000000003";

  test("nothing that a player says or reports is an event", () => {
    fc.assert(
      fc.property(name, forged, (own, said) => {
        const lines = [
          `[Global] ${own} : ${said}`,
          `[TEAM CHAT] ${own}[${EVE}] : ${said}`,
          `[Better Chat] ${own}: ${said}`,
        ];
        for (const line of [...lines, `[PlayerReport] ${own}[${EVE}] reported ${ash} - "${said}"`])
          expect(parse(line, "Generic", { [ASH]: "Ash", [EVE]: own }), line).toBeUndefined();
      }),
      { numRuns: 1000 },
    );
  });

  test("a name or a reason for leaving makes no event but the player's own", () => {
    fc.assert(
      fc.property(name, forged, fc.boolean(), (own, reason, known) => {
        const names = { [ASH]: "Ash", ...(known && { [EVE]: own }) };
        const connection = `203.0.113.9:5000/${EVE}/${own}`;
        const left = parse(`${connection} disconnecting: ${reason}`, "Generic", names);
        expect(left).toEqual(known ? { type: "leave", player: { id: EVE, name: own } } : undefined);
        expect(parse(`${own}[${EVE}] has spawned`, "Generic", names)).toBeUndefined();
        const killed = parse(`${ash} was killed by ${own}[${EVE}] ${at}`, "Generic", names);
        if (killed) expect(killed).toMatchObject({ victim: { id: ASH }, killer: { id: EVE } });
      }),
      { numRuns: 1000 },
    );
  });

  test("a name cannot make the line of a first join into a sleeper's death", () => {
    for (const indent of ["\t", ""])
      expect(parse(`${indent}NetworkId ${EVE} is 1204577 ([${BO}] died (Cold)`)).toBeUndefined();
    const longest = `<\u200B${"👍🏽".repeat(31)}`;
    expect(parse(`${longest}[${BO}] died (Cold)`)).toMatchObject({ victim: { name: longest } });
  });

  test("any frame is an event or nothing", () => {
    const field = fc.oneof(fc.jsonValue({ maxDepth: 1 }), steamId, fc.integer());
    const keys = fc.constantFrom(
      "Channel",
      "Message",
      "UserId",
      "Username",
      "Time",
      "PlayerId",
      "PlayerName",
      "Type",
    );
    const frame = fc.oneof(
      forged,
      fc.dictionary(keys, field).map((each) => JSON.stringify(each)),
    );
    fc.assert(
      fc.property(frame, fc.constantFrom("Generic", "Chat", "Report"), (text, type) => {
        expect(parse(text, type)?.type ?? "none").toMatch(/^(none|join|admin|leave|chat|death|report)$/);
        expect(parseChatHistory(`[${text}]`).length).toBeLessThanOrEqual(1);
      }),
    );
  });

  test.each(["{", "null", '{"Channel":2,"Message":"hi","UserId":"0","Username":"SERVER"}'])(
    "the frame %s is no chat",
    (text) => expect(parse(text, "Chat")).toBeUndefined(),
  );
});

test("a link code is found however it is typed", () => {
  const code = newLinkCode();
  for (const typed of [code, `link ${code.toLowerCase()}!`, code.replace("-", ""), code.replace("-", " ")])
    expect(linkCodeIn(typed)).toBe(code);
  expect(linkCodeIn("meet at g12 with 2 ak47s")).toBeUndefined();
});

test("a link code is masked, and hides nothing else of its line", () => {
  const [one, other] = [newLinkCode(), newLinkCode()];
  expect([` ${one} `, `you fool ${one} ${other}`].map(withoutLinkCodes)).toEqual([
    "",
    "you fool [code] [code]",
  ]);
});

test("a length reads back as it was written, and any other text is none", () => {
  fc.assert(
    fc.property(fc.integer({ min: 1, max: 3_000_000_000 }), hostile, (seconds, text) => {
      expect(parseTerm(formatTerm(seconds * 1000))).toBe(seconds * 1000);
      expect(parseTerm(text) ?? 1).toBeGreaterThan(0);
    }),
  );
});

test("a keyword is a whole word unless it has a star", () => {
  const find = keywordFinder(["admin", "cheat*", "c++", "читер"]);
  const texts = ["ADMIN!", "badminton", "a Cheater", "escheat", "c++ rules", "он ЧИТЕР"];
  expect(texts.map(find)).toEqual(["admin", undefined, "cheat*", undefined, "c++", "читер"]);
});

test("users.cfg names owners and moderators, and nobody else", () => {
  const text = `ownerid ${ASH} "Ash" "x"\r\nmoderatorid "${BO}" "Bo\r\n# ownerid 76561190000000003\r\nskipqueueid 76561190000000004`;
  expect([...parseAdminIds(text)]).toEqual([ASH, BO]);
});
