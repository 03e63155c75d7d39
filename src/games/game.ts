import { type Clock, MINUTE } from "../core/clock.ts";
import { isRefusal, Refusal } from "../core/refusal.ts";
import { singleLine, truncate } from "../formats/text.ts";
import type { RconConnection } from "../rcon/connection.ts";
import type { RconReply } from "../rcon/session.ts";

export interface Player {
  /** What the game's commands address the player by: a Steam id, or the account name where there is no other. */
  readonly id: string;
  readonly name: string;
  readonly ping?: number | undefined;
  readonly connectedSeconds?: number | undefined;
  readonly address?: string | undefined;
}

/** What a game says about itself. Games differ in how much that is. */
export interface ServerInfo {
  readonly players?: number;
  readonly maxPlayers?: number | undefined;
  readonly queued?: number;
  readonly joining?: number;
  readonly hostname?: string;
  readonly map?: string;
  readonly uptimeSeconds?: number;
  readonly frameRate?: number;
  readonly memoryMb?: number;
  readonly entities?: number;
  readonly wipedAt?: Date | undefined;
  readonly protocol?: string | undefined;
}

export interface Ban {
  readonly player: Pick<Player, "id" | "name">;
  readonly reason: string;
  /** Without it, the ban is permanent. */
  readonly until?: Date | undefined;
}

export const SAVE_TIMEOUT: number = 5 * MINUTE;

/**
 * One running game, as its console shows it. This class is any game with Source RCON: it can run raw commands
 * and says so when asked for more. Each known game overrides what it can do.
 */
export class Game {
  readonly label: string = "This game";
  #lastInfo: ServerInfo | undefined;

  constructor(
    protected readonly rcon: RconConnection,
    protected readonly clock: Clock,
    private readonly infoCommand: string,
  ) {
    rcon.events.on("heartbeat", (reply) => this.#remember(reply));
  }

  /** The latest answer to `info`, which the heartbeat keeps under a minute old. */
  get lastInfo(): ServerInfo | undefined {
    return this.rcon.state === "online" ? this.#lastInfo : undefined;
  }

  async info(timeoutMs?: number): Promise<ServerInfo> {
    return this.#remember(await this.rcon.execute(this.infoCommand, timeoutMs));
  }

  /** Runs a command that the game must know. */
  async run(command: string, timeoutMs?: number): Promise<RconReply> {
    const reply = await this.rcon.execute(command, timeoutMs);
    if (reply.known) return reply;
    const name = truncate(command.split(" ", 1).join(), 60);
    throw new Refusal("not_found", `The game does not know the command "${name}", or a plugin blocked it.`);
  }

  /** Makes text exactly one argument of a command. A Source console also reads `;` as the end of a command. */
  quote(text: string): string {
    return `"${singleLine(text).replace(/["\\]/g, "'").replaceAll(";", ",") || "-"}"`;
  }

  /** Makes text show in chat as it was typed. */
  plain(text: string): string {
    return singleLine(text);
  }

  /** The one spelling of a command's name that lists of allowed commands are compared in. */
  canonicalName(name: string): string {
    return name.toLowerCase();
  }

  /** Whether players can join. Most games open RCON only when they can. */
  async isReady(): Promise<boolean> {
    return this.rcon.state === "online";
  }

  /** Whether the game is counting down to a restart of its own. */
  get restartingByItself(): boolean {
    return false;
  }

  cancelOwnRestart(): Promise<void> {
    return this.cannot("cancel a restart");
  }

  players(): Promise<Player[]> {
    return this.cannot("list its players");
  }

  /** `line` may hold the game's own markup. Whatever a person typed goes through `plain` first. */
  say(_line: string): Promise<void> {
    return this.cannot("speak in chat");
  }

  kick(_playerId: string, _reason: string): Promise<void> {
    return this.cannot("kick");
  }

  async kickEveryone(reason: string): Promise<void> {
    for (const { id } of await this.players()) {
      // A player may leave between the list and the kick.
      await this.kick(id, reason).catch((error: unknown) => {
        if (!isRefusal(error, "game_refused", "not_found", "invalid_input")) throw error;
      });
    }
  }

  get canBan(): boolean {
    return this.ban !== Game.prototype.ban;
  }

  /** Rust keeps a ban or an unban only once `writeConfig` has followed. */
  ban(_ban: Ban): Promise<void> {
    return this.cannot("ban");
  }

  unban(_playerId: string): Promise<void> {
    return this.cannot("unban");
  }

  /** Returns the game's own words for it, and refuses if they do not confirm a save. */
  save(): Promise<string> {
    return this.cannot("save");
  }

  get canQuit(): boolean {
    return this.quit !== Game.prototype.quit;
  }

  /** Asks the game to exit. */
  quit(): Promise<void> {
    return this.cannot("be stopped");
  }

  protected parseInfo(_text: string): ServerInfo {
    return {};
  }

  protected cannot(what: string): Promise<never> {
    return Promise.reject(new Refusal("unsupported", `${this.label} cannot ${what} over RCON.`));
  }

  /** Runs a command, and refuses in the game's own words unless they match `success`. */
  protected async expect(command: string, success: RegExp, timeoutMs?: number): Promise<string> {
    const { text } = await this.run(command, timeoutMs);
    if (success.test(text)) return text.trim();
    throw new Refusal("game_refused", `The game answered: ${truncate(singleLine(text), 300) || "nothing"}`);
  }

  /** A game that exits does not finish its answer. */
  protected async runLast(command: string): Promise<void> {
    await this.rcon.execute(command, SAVE_TIMEOUT).catch((error: unknown) => {
      if (!isRefusal(error, "unknown_outcome")) throw error;
    });
  }

  #remember(reply: RconReply): ServerInfo {
    this.#lastInfo = this.parseInfo(reply.frames.at(-1) ?? "");
    return this.#lastInfo;
  }
}

/** An id goes into a command unquoted, so it must have the game's own form. */
export function checkedId(id: string, form: RegExp): string {
  if (form.test(id)) return id;
  throw new Refusal("invalid_input", `"${truncate(singleLine(id), 40)}" is not a player id of this game.`);
}

export function unreadable(what: string): Refusal {
  return new Refusal(
    "game_refused",
    `The game's ${what} could not be read. Is "game" right in Garrison's config?`,
  );
}

/** Whether the game was never reached or never answered, as opposed to having said no. */
export function isCutOff({ code }: Refusal): boolean {
  return code === "offline" || code === "unknown_outcome";
}
