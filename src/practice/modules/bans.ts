import { writeFileSync } from "node:fs";
import type { PracticeModule } from "../game.ts";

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
export function expiryOf(text: string | undefined, now: number): number {
  const [, digits, suffix = ""] = /^(\d+)([a-zA-Z]?)$/.exec(text ?? "") ?? [];
  const count = Number(digits ?? 0);
  if (count <= 0) return -1;
  return count > 315_360_000 ? count : now + count * (SUFFIXES[suffix] ?? 3600);
}

/** Bans live in memory until `server.writecfg`. */
export const bans: PracticeModule = (game) => {
  const banned = new Map<string, PracticeBan>();
  const now = (): number => Math.floor(Date.now() / 1000);
  const current = (): [string, PracticeBan][] =>
    [...banned].filter(([, { expiry }]) => expiry <= 0 || expiry > now());
  const quoted = (text: string): string => `"${text.replaceAll('"', '\\"')}"`;
  const line = ([id, { name, reason, expiry }]: [string, PracticeBan]): string =>
    `${id} ${quoted(name)} ${quoted(reason)} ${expiry}`;

  game.command("banid", ([id = "0", name = "unnamed", reason = "no reason", until]) => {
    if (!/^\d+$/.test(id) || BigInt(id) < 70_000_000_000_000_000n)
      return `This doesn't appear to be a 64bit steamid: ${id}`;
    if (current().some(([other]) => other === id)) return `User ${id} is already banned`;
    const expiry = expiryOf(until, now());
    if (expiry > 0 && expiry <= now()) return "Expiry time is in the past";
    banned.set(id, { name, reason, expiry });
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

  game.on("admit", ({ id }, refuse) => {
    const ban = new Map(current()).get(id);
    if (ban) refuse(`You are banned from this server (${ban.reason})`);
  });
  game.on("writeConfig", () =>
    writeFileSync(
      game.path("cfg", "bans.cfg"),
      current()
        .map((ban) => `banid ${line(ban)}\r\n`)
        .join(""),
    ),
  );
};
