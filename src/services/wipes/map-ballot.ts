import { Refusal } from "../../core/refusal.ts";
import type { MapOffer, mapVotes } from "../../db/schema/wipes.ts";
import { inline } from "../../discord/markdown.ts";
import { button, COLORS, type Message, row } from "../../discord/message.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { singleLine } from "../../formats/text.ts";
import { counted, english, type Words } from "../../messages/words.ts";
import type { WipeNotices } from "./notices.ts";
import { checked } from "./wishes.ts";

export interface Tally {
  readonly server: GameServer;
  readonly vote: typeof mapVotes.$inferSelect;
  /** In the order of the offers. */
  readonly counts: readonly number[];
}

export interface OfferRequest {
  readonly name?: string | undefined;
  readonly seed?: number | undefined;
  readonly size?: number | undefined;
  readonly mapUrl?: string | undefined;
  readonly picture?: string | undefined;
}

export const CAST_MAP_VOTE = "mapvote.cast";
/** A message holds ten embeds. */
export const MOST_OFFERS = 10;

function factsOf({ seed, size }: MapOffer["map"], words: Words): string[] {
  return [
    ...(seed ? [words("mapVoteSeed", { seed })] : []),
    ...(size ? [words("mapVoteSize", { size })] : []),
  ];
}

export function checkedOffer({ name, seed, size, mapUrl, picture }: OfferRequest, words = english): MapOffer {
  if (seed === undefined && mapUrl === undefined)
    throw new Refusal("invalid_input", "Give the map's seed, or its URL.");
  if (picture !== undefined && !(/^https?:\/\/\S+$/i.test(picture) && URL.canParse(picture)))
    throw new Refusal("invalid_input", "The picture must be a URL that starts with https://.");
  const label = singleLine(name ?? "") || (seed && factsOf({ seed, size }, words).join(", "));
  if (!label) throw new Refusal("invalid_input", "Give the map a name, since members are not shown its URL.");
  return { name: label, picture, map: checked({ seed, size, mapUrl }) };
}

/** A tie goes to the map that was offered first. With no votes, none leads. */
export function leaderOf(counts: readonly number[]): number | undefined {
  const most = Math.max(0, ...counts);
  return most > 0 ? counts.indexOf(most) : undefined;
}

function headline({ server, vote, counts }: Tally, notices: WipeNotices): string {
  if (vote.state !== "closed") return notices.text(server, "mapVoteOpen", { at: vote.closesAt ?? undefined });
  const place = vote.winner ?? -1;
  const [winner, total] = [vote.offers[place], counts.reduce((sum, votes) => sum + votes, 0)];
  if (!winner) return notices.text(server, "mapVoteEmpty");
  return notices.text(server, "mapVoteWon", { map: winner.name, votes: counts[place] ?? 0, total });
}

export function ballotMessage(tally: Tally, notices: WipeNotices): Message {
  const { server, vote, counts } = tally;
  const words = notices.wordsFor(server);
  const embeds = vote.offers.map(({ name, picture, map }, index) => ({
    title: inline(name),
    description: [...factsOf(map, words), counted("mapVoteCount", counts[index] ?? 0, words)].join(", "),
    color: index === vote.winner ? COLORS.good : COLORS.neutral,
    ...(picture && { image: { url: picture } }),
  }));
  const buttons =
    vote.state === "open"
      ? vote.offers.map(({ name }, index) => button(CAST_MAP_VOTE, `${vote.id}:${index}`, name, "primary"))
      : [];
  const components = [buttons.slice(0, 5), buttons.slice(5)]
    .filter((some) => some.length > 0)
    .map((some) => row(...some));
  return { content: headline(tally, notices), embeds, components };
}
