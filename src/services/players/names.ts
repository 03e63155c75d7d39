/** A name as searches compare it: without case, width variants and the game's invisible marks. */
export function foldName(name: string): string {
  return name
    .normalize("NFKC")
    .toLowerCase()
    .replace(/\p{Cf}/gu, "")
    .trim();
}

/** The Steam id in what was typed: the id itself, or a profile's URL. */
export function steamIdIn(typed: string): string | undefined {
  return /^(?:(?:https?:\/\/)?(?:www\.)?steamcommunity\.com\/profiles\/)?(7\d{16})(?:[/?#].*)?$/i.exec(
    typed,
  )?.[1];
}

export function profileUrl(steamId: string): string {
  return `https://steamcommunity.com/profiles/${steamId}`;
}
