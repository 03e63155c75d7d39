import { createHash, timingSafeEqual } from "node:crypto";

export function digestOf(secret: string): Buffer {
  return createHash("sha256").update(secret).digest();
}

/** Takes as long however much of a guess is right. With no secret set, nothing matches. */
export function isSameSecret(given: string | undefined, secret: string | undefined): boolean {
  return given !== undefined && secret !== undefined && timingSafeEqual(digestOf(given), digestOf(secret));
}
