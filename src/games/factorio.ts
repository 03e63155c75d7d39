import { singleLine } from "../formats/text.ts";
import { type Ban, checkedId, Game, type Player, SAVE_TIMEOUT, type ServerInfo, unreadable } from "./game.ts";

const NAME = /^[\w.-]{1,60}$/;

export function parseFactorioPlayers(text: string): Player[] {
  if (!text.startsWith("Online players")) throw unreadable("player list");
  return Array.from(text.matchAll(/^ +(\S+) \(online\)\r?$/gm), ([, name = ""]) => ({ id: name, name }));
}

export class Factorio extends Game {
  override readonly label: string = "Factorio";

  override quote(text: string): string {
    return this.plain(text) || "-";
  }

  /** Square brackets start rich text. */
  override plain(text: string): string {
    return singleLine(text).replaceAll("[", "[\u200B");
  }

  override async players(): Promise<Player[]> {
    return parseFactorioPlayers((await this.run("/players online")).text);
  }

  /** Chat is whatever does not start with a slash. */
  override async say(line: string): Promise<void> {
    await this.run(singleLine(line).replace(/^\//, "\u200B/"));
  }

  override async kick(playerId: string, reason: string): Promise<void> {
    await this.run(`/kick ${checkedId(playerId, NAME)} ${this.quote(reason)}`);
  }

  override async ban({ player, reason }: Ban): Promise<void> {
    await this.run(`/ban ${checkedId(player.id, NAME)} ${this.quote(reason)}`);
  }

  override async unban(playerId: string): Promise<void> {
    await this.run(`/unban ${checkedId(playerId, NAME)}`);
  }

  override async save(): Promise<string> {
    const { text } = await this.run("/server-save", SAVE_TIMEOUT);
    return text.trim() || "Factorio took the command, and does not confirm saves.";
  }

  override quit(): Promise<void> {
    return this.runLast("/quit");
  }

  protected override parseInfo(text: string): ServerInfo {
    return { players: parseFactorioPlayers(text).length };
  }
}
