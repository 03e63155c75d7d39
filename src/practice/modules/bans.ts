import { writeFileSync } from "node:fs";
import type { PracticeModule } from "../game.ts";
import { json } from "./info.ts";
import { connection } from "./players.ts";

interface PracticeBan {
  readonly name: string;
  readonly reason: string;
  /** Unix seconds, or -1. */
  readonly expiry: number;
}

const SUFFIXES: Readonly<Record<string, number>> = {
  s: 1,
  m: 60,
  d: 86_400,
  w: 604_800,
  M: 2_592_000,
  Y: 31_536_000,
};

/** A bare number is hours, unless it is large enough to be a Unix time. Anything unreadable is for ever. */
function expiryOf(text: string | undefined, now: number): number {
  const [, digits, suffix = ""] = /^(\d+)([a-zA-Z]?)$/.exec(text ?? "") ?? [];
  const count = Number(digits ?? 0);
  if (count <= 0) return -1;
  return count > 315_360_000 ? count : now + count * (SUFFIXES[suffix] ?? 3600);
}

/** Bans, owners and moderators. A ban lives in memory until `server.writecfg`. */
export const bans: PracticeModule = (game) => {
  const banned = new Map<string, PracticeBan>();
  const admins = new Map<string, { readonly rank: "owner" | "moderator"; readonly name: string }>();
  const now = (): number => Math.floor(Date.now() / 1000);
  const banOf = (id: string): PracticeBan | undefined => {
    const ban = banned.get(id);
    return ban && (ban.expiry <= 0 || ban.expiry > now()) ? ban : undefined;
  };
  const current = (): [string, PracticeBan][] => [...banned].filter(([id]) => banOf(id));
  const quoted = (text: string): string => `"${text.replaceAll('"', '\\"')}"`;
  const line = ([id, { name, reason, expiry }]: [string, PracticeBan]): string =>
    `${id} ${quoted(name)} ${quoted(reason)} ${expiry}`;

  game.command("banid", ([id = "0", name = "unnamed", reason = "no reason", until]) => {
    if (!/^\d+$/.test(id) || BigInt(id) < 70_000_000_000_000_000n)
      return `This doesn't appear to be a 64bit steamid: ${id}`;
    if (banOf(id)) return `User ${id} is already banned`;
    const expiry = expiryOf(until, now());
    if (expiry > 0 && expiry <= now()) return "Expiry time is in the past";
    banned.set(id, { name, reason, expiry });
    // The game has one entry for each id, whatever its kind.
    admins.delete(id);
    game.players.delete(id);
    return `Banned User${expiry > 0 ? ` for ${expiry - now()} seconds` : ""}: ${id} - ${quoted(name)} for ${quoted(reason)}`;
  });

  game.command("unban", ([id = "0"]) =>
    banned.delete(id) ? `Unbanned User: ${id}` : `User ${id} isn't banned`,
  );
  game.command("banlistex", () =>
    current()
      .map((ban, index) => `${index + 1} ${line(ban)}\n`)
      .join(""),
  );

  game.command("bans", () =>
    json(
      current().map(([steamid, { name, reason, expiry }]) => ({
        ...{ steamid, group: "Banned" },
        ...{ username: name, notes: reason, expiry },
      })),
    ).replace(/^( +"steamid": )"(\d+)"/gm, "$1$2"),
  );

  for (const rank of ["owner", "moderator"] as const) {
    game.command(`${rank}id`, ([id = "0", name = "unnamed"]) => {
      banned.delete(id);
      admins.set(id, { rank, name });
      writeConfig();
      return `Added ${rank} ${name}, steamid ${id}`;
    });
    game.command(`remove${rank}`, ([id = "0"]) => {
      admins.delete(id);
      writeConfig();
      return `Removed ${rank === "owner" ? "Owner" : "Moderator"}: ${id}`;
    });
  }

  game.on("admit", (player, refuse) => {
    const [ban, admin] = [banOf(player.id), admins.get(player.id)];
    if (ban) refuse(`You are banned from this server (${ban.reason})`);
    if (admin) game.log(`${connection(player)} has auth level ${admin.rank === "owner" ? 2 : 1}`);
  });

  function writeConfig(): void {
    const files = {
      "bans.cfg": current().flatMap((ban) => (ban[1].reason === "EAC" ? [] : `banid ${line(ban)}`)),
      "users.cfg": [...admins].map(([id, { rank, name }]) => `${rank}id ${id} ${quoted(name)} "no reason"`),
    };
    for (const [name, lines] of Object.entries(files))
      writeFileSync(game.path("cfg", name), lines.map((text) => `${text}\r\n`).join(""));
  }
  game.on("writeConfig", writeConfig);
};
