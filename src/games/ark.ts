import { singleLine } from "../formats/text.ts";
import { type Ban, checkedId, Game, type Player, SAVE_TIMEOUT, type ServerInfo, unreadable } from "./game.ts";

const ID = /^(\d{17,19}|[\da-f]{32})$/i;

export function parseArkPlayers(text: string): Player[] {
  const rows = Array.from(text.matchAll(/^\d+\. (.*), (\w+) *\r?$/gm), ([, name = "", id = ""]) => ({
    id,
    name,
  }));
  if (rows.length === 0 && !text.includes("No Players Connected")) throw unreadable("player list");
  return rows;
}

export class Ark extends Game {
  override readonly label: string = "ARK";

  override quote(text: string): string {
    return super.quote(this.plain(text));
  }

  /** The engine's console chains commands at `|`, and `<` starts rich text. */
  override plain(text: string): string {
    return singleLine(text).replaceAll("|", "/").replaceAll("<", "(").replaceAll(">", ")");
  }

  override async players(): Promise<Player[]> {
    return parseArkPlayers((await this.run("ListPlayers")).text);
  }

  override async say(line: string): Promise<void> {
    await this.run(`ServerChat ${singleLine(line).replaceAll("|", "/")}`);
  }

  override async kick(playerId: string): Promise<void> {
    await this.run(`KickPlayer ${checkedId(playerId, ID)}`);
  }

  override async ban({ player }: Ban): Promise<void> {
    await this.run(`BanPlayer ${checkedId(player.id, ID)}`);
  }

  override async unban(playerId: string): Promise<void> {
    await this.run(`UnbanPlayer ${checkedId(playerId, ID)}`);
  }

  override save(): Promise<string> {
    return this.expect("SaveWorld", /World Saved/, SAVE_TIMEOUT);
  }

  override quit(): Promise<void> {
    return this.runLast("DoExit");
  }

  protected override parseInfo(text: string): ServerInfo {
    return { players: parseArkPlayers(text).length };
  }
}
