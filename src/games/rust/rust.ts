import { type Clock, SECOND } from "../../core/clock.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import { singleLine } from "../../formats/text.ts";
import type { RconConnection } from "../../rcon/connection.ts";
import { type Ban, checkedId, Game, type Player, SAVE_TIMEOUT, type ServerInfo } from "../game.ts";
import { parseBans, parseConsoleTail, parsePlayerList, parseServerInfo } from "./replies.ts";
import { ANTI_CHEAT, banCommand, plainRust, quoteRust, STEAM_ID } from "./text.ts";

const STARTED = "Server startup complete";
const SAVED = /^Saved [\d,. ]+ ents\b/;
const SAVE_FAILED = /^(Couldn't write save file|Error when saving to disk)/;
const COUNTING_DOWN = /^Restarting in \d+ seconds$/;
/** The game's own countdown prints a line at least once a minute. */
const LONGEST_SILENCE = 65 * SECOND;
const SAVE_TRIES = 30;

export class Rust extends Game {
  override readonly label: string = "Rust";
  #started = false;
  #restartFlag = false;
  #countdownSeenAt = Number.NEGATIVE_INFINITY;

  constructor(rcon: RconConnection, clock: Clock, infoCommand: string) {
    super(rcon, clock, infoCommand);
    rcon.events.on("line", ({ type, text, solicited }) => {
      if (type !== "Generic") return;
      if (text === STARTED && !solicited) this.#started = true;
      if (COUNTING_DOWN.test(text)) this.#countdownSeenAt = clock.now().getTime();
    });
    rcon.events.on("state", (state) => {
      if (state !== "offline") return;
      this.#started = false;
      this.#restartFlag = false;
      this.#countdownSeenAt = Number.NEGATIVE_INFINITY;
    });
  }

  override quote(text: string): string {
    return quoteRust(text);
  }

  override plain(text: string): string {
    return plainRust(text);
  }

  override canonicalName(name: string): string {
    return name.toLowerCase().replace(/^global\.(?=[^.]+$)/, "");
  }

  /**
   * The socket opens, and commands are answered, long before players can join. If the line that says so came
   * while Garrison was not connected, it is in the console's history, or else an autosave or a player proves it.
   */
  override async isReady(): Promise<boolean> {
    if (this.rcon.state !== "online") return false;
    if (this.#started || ((await this.info()).players ?? 0) > 0) return true;
    const history = parseConsoleTail((await this.run("console.tail 500")).text);
    if (history.some((line) => line === STARTED || SAVED.test(line))) this.#started = true;
    return this.#started;
  }

  override get restartingByItself(): boolean {
    return this.clock.now().getTime() - this.#countdownSeenAt < LONGEST_SILENCE;
  }

  override async cancelOwnRestart(): Promise<void> {
    await this.run("restart -1");
    this.#restartFlag = true;
    this.#countdownSeenAt = Number.NEGATIVE_INFINITY;
  }

  override async players(): Promise<Player[]> {
    return parsePlayerList((await this.run("playerlist")).frames.at(-1) ?? "");
  }

  /** `say` takes the rest of the line as it is, so quotes would show. */
  override async say(line: string): Promise<void> {
    await this.run(`say ${singleLine(line)}`);
  }

  /** The game would take an absent player's id for the start of someone's name. */
  override async kick(playerId: string, reason: string): Promise<void> {
    const id = checkedId(playerId, STEAM_ID);
    if (!(await this.players()).some((player) => player.id === id)) {
      throw new Refusal("not_found", `${id} is not on the server.`);
    }
    await this.expect(`kick ${id} ${quoteRust(reason)}`, /^Kicked: /m);
  }

  override async kickEveryone(reason: string): Promise<void> {
    await this.run(`kickall ${quoteRust(reason)}`);
  }

  override async ban(ban: Ban): Promise<void> {
    const command = banCommand(ban);
    const answer = await this.expect(command, /^Banned User|^User \d+ is already banned$/m);
    if (/^Banned User/m.test(answer)) return;
    // The game never updates a ban.
    await this.unban(ban.player.id);
    await this.expect(command, /^Banned User/m);
  }

  override async unban(playerId: string): Promise<void> {
    await this.expect(`unban ${checkedId(playerId, STEAM_ID)}`, /^Unbanned User|isn't banned$/m);
  }

  /** The bans that have not run out, or only that of one player. The anti-cheat's own last a boot, and are left out. */
  async bans(playerId?: string): Promise<Ban[]> {
    const text = (await this.run("bans")).frames.at(-1) ?? "";
    return parseBans(text, playerId).filter(({ reason }) => reason !== ANTI_CHEAT);
  }

  /** Writes bans, owners and saved variables to disk. Until then, a crash loses every change to them. */
  async writeConfig(): Promise<void> {
    await this.expect("server.writecfg", /Config Saved/);
  }

  /** "Saving complete" is printed after a failed write too, so only the count of entities is believed. */
  override async save(): Promise<string> {
    for (let tries = 0; tries < SAVE_TRIES; tries += 1) {
      const { frames } = await this.run("server.save", SAVE_TIMEOUT);
      const failure = frames.find((line) => SAVE_FAILED.test(line));
      if (failure) throw new Refusal("game_refused", `The game could not save: ${singleLine(failure)}`);
      const saved = frames.find((line) => SAVED.test(line));
      if (saved) {
        await this.writeConfig().catch(tolerate("game_refused"));
        return saved;
      }
      // With neither line, an autosave is under way, and the command did nothing.
      await this.clock.sleep(SECOND);
    }
    throw new Refusal("unknown_outcome", "The game did not confirm a save.");
  }

  override quit(): Promise<void> {
    return this.runLast("quit");
  }

  protected override parseInfo(text: string): ServerInfo {
    const { restartFlag, ...info } = parseServerInfo(text);
    // The first line of a countdown goes only to the console that began it.
    if (restartFlag && !this.#restartFlag) this.#countdownSeenAt = this.clock.now().getTime();
    this.#restartFlag = restartFlag;
    return info;
  }
}
