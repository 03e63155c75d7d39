import { hash } from "node:crypto";
import type { Ban } from "../../games/game.ts";
import { endOf } from "../cases/case.ts";

/**
 * Who is banned until when, in one number. Each ban flips its own bits, so the digest of a list follows a change
 * without the list: flip the ban that went, and the one that came.
 */
export function digestOfBans(bans: Iterable<Ban>, from = 0n): bigint {
  let digest = from;
  for (const ban of bans)
    digest ^= BigInt(`0x${hash("sha256", `${ban.player.id} ${endOf(ban)}`).slice(0, 16)}`);
  return digest;
}
