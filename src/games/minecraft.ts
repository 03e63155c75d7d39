import { singleLine } from "../formats/text.ts";
import { type Ban, checkedId, Game, type Player, SAVE_TIMEOUT, type ServerInfo, unreadable } from "./game.ts";

/** Bedrock players who join through a proxy have a dot or a star in front. */
const NAME = /^[.*]?\w{1,20}$/;

export function parseMinecraftList(text: string): { max: number; players: Player[] } {
  const match = /(?<!\d)(\d{1,9})\D{1,40}(\d{1,9}) players online[:.]?(.*)/s.exec(text.replace(/§./g, ""));
  if (!match) throw unreadable("player list");
  const names = (match[3] ?? "").split(/[,\n]/).map((entry) => entry.replace(/^.*:/, "").trim());
  return { max: Number(match[2]), players: names.filter(Boolean).map((name) => ({ id: name, name })) };
}

export class Minecraft extends Game {
  override readonly label: string = "Minecraft";

  /** Free text is always a command's last argument, which takes the rest of the line. */
  override quote(text: string): string {
    return this.plain(text) || "-";
  }

  /** `@a` would be expanded into names, and `§` starts a colour. */
  override plain(text: string): string {
    return singleLine(text.replaceAll("§", "")).replace(/@(?=[a-z])/g, "＠");
  }

  override canonicalName(name: string): string {
    return name.toLowerCase().replace(/^\/?(minecraft:)?/, "");
  }

  override async players(): Promise<Player[]> {
    return parseMinecraftList((await this.run("list")).text).players;
  }

  override async say(line: string): Promise<void> {
    await this.run(`say ${singleLine(line)}`);
  }

  override async kick(playerId: string, reason: string): Promise<void> {
    await this.expect(`kick ${checkedId(playerId, NAME)} ${this.quote(reason)}`, /^Kicked/);
  }

  override async ban({ player, reason }: Ban): Promise<void> {
    await this.expect(`ban ${checkedId(player.id, NAME)} ${this.quote(reason)}`, /^Banned|already banned/);
  }

  override async unban(playerId: string): Promise<void> {
    await this.expect(`pardon ${checkedId(playerId, NAME)}`, /^Unbanned|isn't banned/);
  }

  override save(): Promise<string> {
    return this.expect("save-all flush", /Saved the (game|world)/, SAVE_TIMEOUT);
  }

  override quit(): Promise<void> {
    return this.runLast("stop");
  }

  protected override parseInfo(text: string): ServerInfo {
    const { max, players } = parseMinecraftList(text);
    return { players: players.length, maxPlayers: max };
  }
}
