import fc from "fast-check";
import { expect, test } from "vitest";
import { catalogueWith } from "../../commands/index.ts";
import { Secrets } from "../../src/core/secrets.ts";
import { toPayload } from "../../src/discord/limits.ts";
import { codeBlock, inline } from "../../src/discord/markdown.ts";
import { toPlainText } from "../../src/discord/plain-text.ts";
import { parseCommandLine } from "../../src/dispatch/parse.ts";
import { singleLine } from "../../src/formats/text.ts";
import { renderCommand } from "../../src/games/command-template.ts";
import { quoteRust } from "../../src/games/rust/text.ts";
import { confined } from "../../src/hosts/files.ts";
import { tokenize } from "../../src/practice/tokenize.ts";
import { messageFaults } from "../support/discord/rules.ts";

const marks = [
  '"',
  "'",
  "\\",
  "&qute;",
  "\n",
  "\0",
  " ",
  ";",
  "`",
  "**",
  "_",
  "<t:1:R>",
  "-# ",
  "1. ",
  "server:",
  "a",
  "é",
  "😀",
];
const awkward = fc.string({ unit: fc.constantFrom(...marks) });

test("any text is one argument of an owner's Rust command, with or without quotes around it", () => {
  fc.assert(
    fc.property(awkward, (text) => {
      const command = renderCommand({ quote: quoteRust }, '{text} "note: {text}" last', { text });
      expect(tokenize(command)).toEqual([expect.any(String), expect.stringMatching(/^note: /), "last"]);
      expect(command).not.toMatch(/\p{Cc}/u);
    }),
  );
});

test("escaped text reads as it was typed, and cannot close a code block", () => {
  const viewer = { now: new Date(), timezone: "UTC" };
  fc.assert(
    fc.property(
      awkward,
      (text) => void expect(toPlainText({ content: inline(text) }, viewer)).toBe(singleLine(text)),
    ),
  );
  fc.assert(fc.property(awkward, (text) => void expect(codeBlock(text).match(/```/g)).toHaveLength(2)));
});

test("any message is cut to what Discord takes, and never through a character", () => {
  const text = fc
    .tuple(fc.constantFrom("a", "😀", " "), fc.nat(5000))
    .map(([unit, count]) => unit.repeat(count));
  const fields = fc.array(fc.record({ name: text, value: text }), { maxLength: 30 });
  const embed = fc.record({ title: text, description: text, footer: fc.record({ text }), fields });
  fc.assert(
    fc.property(text, fc.array(embed, { maxLength: 12 }), (content, embeds) => {
      const payload = toPayload({ content, embeds });
      expect(messageFaults(payload, [])).toEqual([]);
      expect(JSON.stringify(payload)).not.toMatch(/\\ud83d/);
    }),
    { numRuns: 60 },
  );
});

test("a secret is masked as it stands, in JSON and after Markdown escaping", () => {
  fc.assert(
    fc.property(fc.string({ minLength: 4 }), (middle) => {
      const [secrets, secret] = [new Secrets(), `S${middle}Z`];
      secrets.add(secret);
      const shown = [secret, JSON.stringify(secret).slice(1, -1), inline(secret)];
      expect(shown.map((text) => secrets.redact(text))).toEqual(["[secret]", "[secret]", "[secret]"]);
    }),
  );
});

test("no path leads out of a server's folder", () => {
  const path = fc.string({ unit: fc.constantFrom("..", ".", "/", "\\", "a", "C:") });
  const outcome = (typed: string) => {
    try {
      return confined(typed);
    } catch {
      return "refused";
    }
  };
  fc.assert(fc.property(path, (typed) => !/^\/|^C:|(^|\/)\.\.(\/|$)/.test(outcome(typed))));
  expect(["a/../b", "a\\b", "a/../../b"].map(outcome)).toEqual(["b", "a/b", "refused"]);
});

const { commands } = catalogueWith();

test.each([
  [
    "/restart now in:1h 2m reason:Note: new map server:main",
    "restart now",
    { in: "1h 2m", reason: "Note: new map", server: "main" },
  ],
  ["status main", "status", { server: "main" }],
  ["/say Warning: raid soon", "say", { message: "Warning: raid soon" }],
  ['/rcon command:kick "A B" "why"', "rcon", { command: 'kick "A B" "why"' }],
])("the typed command %s", (line, path, options) =>
  expect(parseCommandLine(line, commands)).toEqual({ path, options }),
);

test.each([
  ["/restart", "/restart needs one of now"],
  ["/restart nwo", 'Did you mean "now"?'],
  ["/status sever:main", 'has no option "sever"'],
])("the typed command %s is refused", (line, message) =>
  expect(() => parseCommandLine(line, commands)).toThrow(message),
);

test("a value in quotes comes through a typed command whole", () => {
  fc.assert(
    fc.property(awkward, (message) => {
      const line = `/say message:"${message.replace(/["\\]/g, "\\$&")}" server:main`;
      expect(parseCommandLine(line, commands).options).toEqual({ message, server: "main" });
    }),
  );
});
