import { z } from "zod";
import { SECOND } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { formatDuration } from "../../formats/duration.ts";
import { singleLine, truncate } from "../../formats/text.ts";
import { type Ban, checkedId, type Game } from "../game.ts";
import { loadedPlugin } from "./plugins.ts";
import { parseJsonReply } from "./replies.ts";
import { quoteRust, STEAM_ID } from "./text.ts";

/** One of the ways to mute. Each call refuses with `not_found` if it has to wait for the player to join. */
export interface Muter {
  /** Whether a mute outlasts a wipe. */
  readonly lasting: boolean;
  mute(mute: Ban): Promise<void>;
  unmute(playerId: string): Promise<void>;
}

const muteList = z.array(z.object({ SteamId: z.string() }));

function absent(): Refusal {
  return new Refusal("not_found", "It takes effect when they next join.");
}

function refusedWith(answer: string): Refusal {
  return new Refusal("game_refused", `The game answered: ${truncate(singleLine(answer), 300) || "nothing"}`);
}

/** The plugin takes any argument that reads as a time for the mute's length, so a reason must never read as one. */
export function betterChatMuteCommand({ player, reason, until }: Ban, now: Date): string {
  const left =
    until && formatDuration(Math.max(SECOND, until.getTime() - now.getTime()), 4).replaceAll(" ", "");
  const why = quoteRust(reason).replace(/(?<=\p{Nd})(?=[dhms])/giu, " ");
  return ["bcm.mute", checkedId(player.id, STEAM_ID), left, why].filter(Boolean).join(" ");
}

function betterChatMute(game: Game, now: () => Date): Muter {
  const run = async (command: string, success: RegExp): Promise<void> => {
    const { text } = await game.run(command);
    if (!success.test(text)) throw text.includes("Could not find player") ? absent() : refusedWith(text);
  };
  return {
    lasting: true,
    mute: (mute) => run(betterChatMuteCommand(mute, now()), / was muted by /),
    unmute: (id) => run(`bcm.unmute ${checkedId(id, STEAM_ID)}`, / was unmuted by | is currently not muted/),
  };
}

function ownMutes(game: Game): Muter {
  const change = async (verb: "mute" | "unmute", id: string, ...rest: number[]): Promise<void> => {
    // The game would take an absent player's id for the start of someone's name.
    if (!(await game.players()).some((player) => player.id === id)) throw absent();
    const { text } = await game.run([verb, checkedId(id, STEAM_ID), ...rest].join(" "));
    const listed = parseJsonReply(muteList, (await game.run("mutelist")).frames.at(-1) ?? "", "mute list");
    if (listed.some(({ SteamId }) => SteamId === id) === (verb === "mute")) return;
    throw text.includes("Player not found") ? absent() : refusedWith(text);
  };
  return {
    lasting: false,
    mute: ({ player, until }) =>
      change("mute", player.id, ...(until ? [Math.ceil(until.getTime() / SECOND)] : [])),
    unmute: (id) => change("unmute", id),
  };
}

/** Better Chat Mute where it is loaded, since it takes over the game's own commands. */
export async function muterOf(game: Game, now: () => Date): Promise<Muter> {
  return (await loadedPlugin(game, "BetterChatMute")) ? betterChatMute(game, now) : ownMutes(game);
}
