import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { singleLine } from "../../formats/text.ts";
import type { RconConnection } from "../../rcon/connection.ts";
import {
  type Ban,
  checkedId,
  Game,
  type Player,
  SAVE_TIMEOUT,
  type ServerInfo,
  unreadable,
} from "../game.ts";
import { MOD_FILES, type ModFolder, openModFile } from "./files.ts";

const STEAM_ID = /^\d{17}$/;

/** The list has no Steam ids, so a player's id is their name. */
export function parseModPlayers(text: string): Player[] {
  if (!/^(Connected players \(|No players currently connected)/.test(text)) throw unreadable("player list");
  const rows = text.matchAll(/^ {2}(.+?)(?: \[[A-Z_-]+\])? - (?:Online|Connecting)(?: \([\d:]+\))?$/gm);
  return Array.from(rows, ([, name = ""]) => ({ id: name, name }));
}

function numbersIn(text: string | undefined, separator: string): number[] | undefined {
  const parts = text?.split(separator, 3);
  return parts?.every((part) => /^\d{1,9}$/.test(part.trim())) ? parts.map(Number) : undefined;
}

export function parseModInfo(text: string): ServerInfo {
  const field = (name: string): string | undefined => new RegExp(`^ *${name}: (.*)$`, "m").exec(text)?.[1];
  const [players, maxPlayers] = numbersIn(field("Players"), "/") ?? [];
  if (players === undefined) throw unreadable("server information");
  const uptimeSeconds = numbersIn(field("Uptime"), ":")?.reduce((total, part) => total * 60 + part, 0);
  return { players, maxPlayers, hostname: field("Server Name"), uptimeSeconds };
}

/** Schedule I with DedicatedServerMod. Its console has no chat, no restart and no list of bans. */
export class Schedule1 extends Game {
  override readonly label: string = "DedicatedServerMod";

  constructor(
    rcon: RconConnection,
    clock: Clock,
    infoCommand: string,
    private readonly folder?: ModFolder,
  ) {
    super(rcon, clock, infoCommand);
  }

  /** The console reads a byte at a time, so accents are dropped and other letters become "?". */
  override quote(text: string): string {
    const ascii = singleLine(text.normalize("NFKD").replace(/\p{M}/gu, "")).replace(/[^ -~]/gu, "?");
    return `"${ascii.replace(/["\\]/g, "\\$&") || "-"}"`;
  }

  override async players(): Promise<Player[]> {
    return parseModPlayers((await this.run("listplayers")).text);
  }

  override async kick(playerId: string, reason: string): Promise<void> {
    await this.expect(`kick ${await this.#address(playerId)} ${this.quote(reason)}`, /^Kicked /);
  }

  /** The console bans only those who are online. Anyone else is written into permissions.toml. */
  override async ban({ player, reason }: Ban): Promise<void> {
    const { text } = await this.run(`ban ${await this.#address(player.id)} ${this.quote(reason)}`);
    if (text.startsWith("Banned ")) return;
    const absent = text.startsWith("[ERR] Player not found") && STEAM_ID.test(player.id);
    if (absent && this.folder) return this.#banInFile(this.folder, player.id, reason);
    const advice = absent ? " To ban players who are offline, give the server a host in garrison.toml." : "";
    throw new Refusal("game_refused", `The game answered: ${singleLine(text)}.${advice}`);
  }

  override async unban(playerId: string): Promise<void> {
    await this.expect(`unban ${checkedId(playerId, STEAM_ID)}`, /^Removed ban|is not banned/);
  }

  override save(): Promise<string> {
    return this.expect("save", /^Manual save triggered/, SAVE_TIMEOUT);
  }

  override quit(): Promise<void> {
    return this.runLast("shutdown");
  }

  protected override parseInfo(text: string): ServerInfo {
    return parseModInfo(text);
  }

  /** The game takes the first name that contains the text, which may be somebody else's. */
  async #address(id: string): Promise<string> {
    if (STEAM_ID.test(id)) return id;
    const first = (await this.players()).find(({ name }) => name.toLowerCase().includes(id.toLowerCase()));
    if (!first) throw new Refusal("not_found", `${singleLine(id)} is not online.`);
    if (first.name === id && /^[ -~]+$/.test(id)) return this.quote(id);
    throw new Refusal(
      "invalid_input",
      `The console cannot single out ${singleLine(id)} by name. Use a Steam id.`,
    );
  }

  async #banInFile(folder: ModFolder, steamId: string, reason: string): Promise<void> {
    const { document, path, bytes } = await openModFile(folder, MOD_FILES.permissions);
    const ban = { createdAtUtc: this.clock.now().toISOString(), createdBy: "garrison", reason };
    for (const [key, value] of Object.entries(ban)) document.set(`ban.${steamId}`, key, singleLine(value));
    await folder.write(path, bytes());
    await this.expect("reloadpermissions", /^Permissions reloaded/);
  }
}
