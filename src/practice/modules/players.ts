import { plainRust } from "../../games/rust/text.ts";
import type { PracticeGame, PracticeModule, PracticePlayer } from "../game.ts";
import { json } from "./info.ts";

const CHANNELS = ["Global", "Team", "Server", "Cards", "Local", "Clan"];
const LINES_REMEMBERED = 1000;
const chatHistories = new WeakMap<PracticeGame, object[]>();

export function tag({ name, id }: Pick<PracticePlayer, "id" | "name">): string {
  return `${name}[${id}]`;
}

export function connection({ address, id, name }: PracticePlayer): string {
  return `${address}/${id}/${name}`;
}

/** By id, and then by the first name that starts with the text, which an empty text always does. */
export function findPlayer(game: PracticeGame, typed = ""): PracticePlayer | undefined {
  return (
    game.players.get(typed) ??
    [...game.players.values()].find(({ name }) => name.toLowerCase().startsWith(typed.toLowerCase()))
  );
}

export function chat(game: PracticeGame, text: string, from?: PracticePlayer, channel = from ? 0 : 2): void {
  const [UserId, Username, Color] = from ? [from.id, from.name, "#5af"] : ["0", "SERVER", "#eee"];
  const entry = {
    Channel: channel,
    Message: text,
    UserId,
    Username,
    Color,
    Time: Math.floor(Date.now() / 1000),
  };
  const history = chatHistories.get(game) ?? [];
  if (history.push(entry) > LINES_REMEMBERED) history.shift();
  game.log(json(entry), "Chat");
  if (from) game.log(`[${CHANNELS[channel]}] ${from.name} : ${text}`);
}

export function join(
  game: PracticeGame,
  id: string,
  name: string,
  ip = `203.0.113.${Number(id.slice(-2)) + 1}`,
): void {
  const player = {
    id,
    name: plainRust(name),
    address: `${ip}:${50_000 + Number(id.slice(-3))}`,
    joinedAt: Date.now(),
  };
  let refusal: string | undefined;
  game.emit("admit", player, (reason) => {
    refusal = reason;
  });
  if (refusal !== undefined) {
    game.log(`${connection(player)} Rejecting connection - ${refusal}`);
    return;
  }
  game.players.set(id, player);
  game.log(`${connection(player)} joined [windows/${id}]`);
  game.log(`${tag(player)} has spawned`);
  game.emit("join", player);
}

export function leave(game: PracticeGame, player: PracticePlayer, reason = "closing"): void {
  game.players.delete(player.id);
  game.log(`${connection(player)} disconnecting: ${reason}`);
}

export function kill(game: PracticeGame, victim: PracticePlayer, killer: string): void {
  const along = (): string => ((Math.random() - 0.5) * game.number("server.worldsize") * 0.8).toFixed(2);
  game.log(`${tag(victim)} was killed by ${killer} at (${along()}, 14.02, ${along()})`);
}

/** What the game's F7 form sends. */
export function report(
  game: PracticeGame,
  from: PracticePlayer,
  target: Pick<PracticePlayer, "id" | "name">,
  subject: string,
  message: string,
): void {
  const about = { TargetId: target.id, TargetName: target.name, Subject: subject, Message: message };
  game.log(`[PlayerReport] ${tag(from)} reported ${tag(target)} - "${subject}"`);
  game.log(json({ PlayerId: from.id, PlayerName: from.name, ...about, Type: "cheat" }), "Report");
}

/** Chat and kicks, and the `practice.*` commands that make a player do something. */
export const players: PracticeModule = (game) => {
  const history: object[] = [];
  chatHistories.set(game, history);
  game.command("chat.tail", ([count = "200"]) => json(history.slice(-Number(count))));

  game.command("say", (_, raw) => {
    chat(game, raw);
    return "";
  });

  game.command("kick", ([typed, reason = "no reason given"]) => {
    const player = findPlayer(game, typed);
    if (!player) return "Player not found";
    chat(game, `Kicking ${player.name} (${reason})`);
    game.players.delete(player.id);
    return `Kicked: ${player.name}`;
  });

  game.command("kickall", () => {
    game.players.clear();
    return "";
  });

  // What a player does is logged outside any command, so that every console sees it.
  const acting = (name: string, act: (player: PracticePlayer, args: string[]) => void): void =>
    game.command(name, ([typed, ...args]) => {
      const player = findPlayer(game, typed);
      if (player) queueMicrotask(() => act(player, args));
      return player ? "" : "Player not found";
    });
  acting("practice.leave", (player, [reason]) => leave(game, player, reason));
  acting("practice.chat", (player, [text = "", channel = "0"]) =>
    chat(game, plainRust(text).slice(0, 128), player, Number(channel)),
  );
  acting("practice.kill", (victim, [by = "Suicide"]) => {
    const killer = game.players.get(by);
    kill(game, victim, killer ? tag(killer) : by);
  });
  acting("practice.report", (player, [typed = "", subject = "cheating", message = ""]) =>
    report(game, player, findPlayer(game, typed) ?? { id: typed, name: typed }, subject, message),
  );
  game.command("practice.join", ([id = "", name = id, ip]) => {
    queueMicrotask(() => join(game, id, name, ip));
    return "";
  });
};
