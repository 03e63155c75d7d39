import type { Catalogue } from "../../src/dispatch/dispatcher.ts";
import { ban } from "../ban.ts";
import { bans } from "../bans.ts";
import { cases } from "../cases.ts";
import { kick } from "../kick.ts";
import { link, unlink } from "../link.ts";
import { mute } from "../mute.ts";
import { note } from "../note.ts";
import { player } from "../player.ts";
import { report } from "../report.ts";
import { reportActions, reports } from "../reports.ts";
import { unban } from "../unban.ts";
import { unmute } from "../unmute.ts";
import { warn } from "../warn.ts";
import { whitelist } from "../whitelist.ts";
import { whois } from "../whois.ts";

export const moderation: Catalogue = {
  commands: [
    ...[link, unlink, report],
    ...[whois, kick, ban, unban, mute, unmute, warn, note],
    ...[cases, bans, reports, player, whitelist],
  ],
  actions: reportActions,
};
