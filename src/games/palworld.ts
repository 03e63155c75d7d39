import { singleLine } from "../formats/text.ts";
import { type Ban, checkedId, Game, type Player, SAVE_TIMEOUT, type ServerInfo, unreadable } from "./game.ts";

const ID = /^([a-z]+_)?\w{8,32}$/;
const NOT_FAILED = /^(?!Failed)/;

/** A name may hold commas, so rows are split from the right. A row that the game cut short keeps what it has. */
export function parsePalworldPlayers(text: string): Player[] {
  const [header, ...rows] = text.replaceAll("\0", "").trim().split(/\r?\n/);
  if (header !== "name,playeruid,steamid") throw unreadable("player list");
  return rows.map((row) => {
    const [, name = row, id = ""] = /^(.*),\w*,(\w*)$/.exec(row) ?? [];
    return { id, name };
  });
}

export class Palworld extends Game {
  override readonly label: string = "Palworld";

  /** The game stops reading at the first space, even inside quotes. */
  override quote(text: string): string {
    return singleLine(text).replace(/\s/g, "_") || "-";
  }

  override async players(): Promise<Player[]> {
    return parsePalworldPlayers((await this.run("ShowPlayers")).text);
  }

  override async say(line: string): Promise<void> {
    await this.expect(`Broadcast ${this.quote(line)}`, /^Broadcasted/);
  }

  override async kick(playerId: string): Promise<void> {
    await this.expect(`KickPlayer ${checkedId(playerId, ID)}`, NOT_FAILED);
  }

  override async ban({ player }: Ban): Promise<void> {
    await this.expect(`BanPlayer ${checkedId(player.id, ID)}`, NOT_FAILED);
  }

  override async unban(playerId: string): Promise<void> {
    await this.expect(`UnBanPlayer ${checkedId(playerId, ID)}`, NOT_FAILED);
  }

  override save(): Promise<string> {
    return this.expect("Save", NOT_FAILED, SAVE_TIMEOUT);
  }

  override quit(): Promise<void> {
    return this.runLast("DoExit");
  }

  protected override parseInfo(text: string): ServerInfo {
    return { players: parsePalworldPlayers(text).length };
  }
}
