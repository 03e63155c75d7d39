import { SECOND } from "../../core/clock.ts";
import { formatClockTime, formatDuration, parseClockTime } from "../../formats/duration.ts";
import type { JsonValue } from "../../formats/json/node.ts";
import { truncate } from "../../formats/text.ts";
import { asFlag, asList, asText, asWhole, refuse, type Tool } from "./conversion.ts";

function asSeconds(value: JsonValue, least = 0): string {
  return formatDuration(asWhole(value, least) * SECOND, 5);
}

/** The plugin restarts at midnight for a time that it cannot read, which no owner meant. */
function asClockTime(value: JsonValue): string {
  const text = asText(value);
  const time = parseClockTime(text.replace(/^(\d+:\d+):0+$/, "$1"));
  return time ? formatClockTime(time) : refuse(`"${truncate(text, 40)}" is not a time such as 4:30.`);
}

export const smoothRestarter: Tool = {
  name: "SmoothRestarter",
  hallmarks: ["Daily restarts", "Initiate countdown at", "Restart when new Oxide.Rust is out"],
  convert(it) {
    it.take("Daily restarts", (times) =>
      it.set("restart.daily", [...new Set(asList(times).map(asClockTime))].sort()),
    );
    it.take("Initiate countdown at", (value) => it.set("restart.countdown", asSeconds(value)));
    it.take("Disable chat countdown notifications", (off) => it.set("restart.chatNotices", !asFlag(off)));
    const custom = it.take("Use custom countdown reference points", asFlag);
    it.take("Custom countdown reference points", (value) => {
      if (!custom) refuse("It is switched off.");
      const points = asList(value).length > 0 ? asList(value) : [30, 10, 5];
      it.set("restart.countdownPoints", [...new Set(points.map((point) => asSeconds(point)))]);
    });
    it.take("Restart when new Oxide.Rust is out", (on) =>
      it.set("updates.auto", asFlag(on) || refuse("It is switched off.")),
    );
    it.take("Oxide update check interval in seconds", (value) =>
      it.set("updates.checkEvery", asSeconds(value, 60)),
    );
    const drawing = "Garrison cannot draw in game. restart.tickCommand can drive a plugin that does.";
    it.leave(drawing, "Enable UI", "UI position (X,Y)", "UI scale");
    it.leave("Garrison is run from Discord, and logs there.", "Enable console logs", "Commands");
  },
};
