import { DateTime } from "luxon";
import { catalogueWith } from "../../commands/index.ts";
import { toPlainText } from "../../src/discord/plain-text.ts";
import { parseCommandLine } from "../../src/dispatch/parse.ts";
import { parseColor, parseImageUrl } from "../../src/formats/appearance.ts";
import { parseWallTime } from "../../src/formats/date-time.ts";
import { parseClockTime, parseDuration } from "../../src/formats/duration.ts";
import { parseValue } from "../../src/formats/json/document.ts";
import { findKey } from "../../src/formats/json/keys.ts";
import { jsonFor } from "../../src/formats/json/values.ts";
import { parseLinePattern } from "../../src/formats/line-pattern.ts";
import { parseOrdering } from "../../src/formats/player-ranks.ts";
import { sfmt } from "../../src/formats/sfmt.ts";
import { renderTemplate } from "../../src/formats/template.ts";
import { parseTerm } from "../../src/formats/term.ts";
import { parseWeekdayRule } from "../../src/formats/weekday-rule.ts";
import { parseItemQuery } from "../../src/games/rust/items/query.ts";
import { parseStack } from "../../src/games/rust/items/stack.ts";
import { parseTriggerId } from "../../src/games/rust/trains/trigger.ts";
import { added } from "../../src/games/rust/trains/words.ts";
import { parsePosition } from "../../src/games/rust/world/position.ts";
import { compareModVersions } from "../../src/games/schedule1/version.ts";
import { parseWebhook } from "../../src/outbox/destination.ts";
import { parseMoment } from "../../src/schedules/moment.ts";
import { parseWhen } from "../../src/services/announcements/when.ts";
import { parseSeed } from "../../src/services/wipes/wishes.ts";
import { type Targets, target } from "./target.ts";

const [now, timezone] = [new Date("2026-10-24T22:30:00Z"), "Europe/Berlin"];
const { commands } = catalogueWith();
const config = parseValue('{"a.b": {"list": [1, {"at": "1 2 3"}]}, "rate": 1.0, "on": true, "ids": [1]}');
const typed = (parse: (text: string) => unknown, ...samples: string[]) => target(6000, parse, ...samples);

/** What people type into an option or a setting. Discord takes up to 6,000 characters. */
export const TYPED: Targets = {
  "a command line": typed(
    (text) => parseCommandLine(text, commands).options,
    '/restart now in:5m reason:"a b"',
  ),
  "a duration": typed(parseDuration, "1h 2m 3s", "1d12h", "90"),
  "a clock time": typed(parseClockTime, "4:30"),
  "a moment": typed((text) => parseMoment(text, now, timezone), "2:30", "1h 5m"),
  "a ban's length": typed(parseTerm, "2w", "permanent"),
  "a date": typed(
    (text) => parseWallTime(text, DateTime.fromJSDate(now)),
    "2027-01-14 19:00",
    "14.1. at 9:00",
  ),
  "a wipe rule": typed(
    parseWeekdayRule,
    "2nd and 4th friday 18:00 UTC",
    "every other thu 19:00 from 2027-01-14",
  ),
  "an announcement's time": typed(
    (text) => parseWhen(text, now, timezone),
    ...["in 10m", "every 30m", "daily 18:00", "thursday 19:00", "0 18 * * 4#1", "1h before wipe"],
    ...["2027-01-14 19:00", "*/5 1-3 L 1,2 *"],
  ),
  "a seed": typed(parseSeed, "1337", "random"),
  "a time format": typed((text) => sfmt(text, 3725), "<hr?+h ><min#2.1!+m>:<sec#2>"),
  "a template": typed(
    (text) => renderTemplate(text, { seconds: 90, reason: "why" }),
    "In {seconds:sfmt::<min!>} ({reason}) {{x}}",
  ),
  "a line pattern": typed(parseLinePattern, "[Patrol] {player} called {tier}."),
  "a colour": typed(parseColor, "#ce422b"),
  "a picture's address": typed(parseImageUrl, "https://example.com/a.png?size=1"),
  "a webhook": typed(parseWebhook, `https://discord.com/api/webhooks/100000000000000055/${"a".repeat(68)}`),
  "an ordering": typed(parseOrdering, "(HeliKills + APCKills)"),
  "a position": typed(parsePosition, "(12.5, 3, -40)", "1 2 3"),
  "trigger words": typed(added, "@Route1 Conductor Fwd Hi Left", "Brake Zero 15 Hi 50% WagonA_R"),
  "a trigger's id": typed(parseTriggerId, "M3"),
  "an item query": typed(parseItemQuery, 'SkinId=0 DisplayName="Epic Scrap" MinCondition=0.5 ItemId=-5'),
  "a stack of items": typed(parseStack, "rifle.ak 1 809190373"),
  "a mod's version": typed((text) => compareModVersions(text, "1.2.0-beta"), "v1.2.3-rc.1+5"),
  "a config key": typed((text) => findKey(config, text).path, "a.b.list.1.at", "a.b.list[0]"),
  "a config value": typed(
    (text) => parseValue(jsonFor(findKey(config, /^\W*\[/.test(text) ? "ids" : "rate"), text)).kind,
    ...["2.5", "[1, 2]"],
  ),
  "a message for the terminal": typed(
    (content) => toPlainText({ content }, { now, timezone }),
    "**Bold** `code` <t:1797840000:R> <t:1797840000:F> <@100000000000000101> [a](https://example.com) \\*",
  ),
};
