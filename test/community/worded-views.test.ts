import { expect, test } from "vitest";
import { holdingsView } from "../../commands/views/items.ts";
import { parseItemQuery } from "../../src/games/rust/items/query.ts";
import { Messages } from "../../src/messages/messages.ts";
import { drawingOf } from "../../src/services/monuments/drawing.ts";
import { ballotMessage, checkedOffer } from "../../src/services/wipes/map-ballot.ts";
import { WipeNotices } from "../../src/services/wipes/notices.ts";

const german = {
  itemSkin: "{item} im Kleid {skin}",
  lockerFromLocker: "Spind",
  lockerFromKit: "Paket {name}",
  queryBadValue: "Nach {name}= fehlt {kind}.",
  queryWhole: "eine ganze Zahl",
  mapSize: "Größe {size}",
  mapMonuments: "{count} Orte",
  mapBoundsSet: "Genau",
  mapBoundsApproximate: "Ungefähr",
  mapVoteSeed: "Saat {seed}",
  mapVoteSize: "Größe {size}",
  mapVoteCountOne: "eine Stimme",
  mapVoteCount: "{count} Stimmen",
};
const messages = new Messages(new Map([["de", german]]), "en");
const words = messages.wordsFor({ language: "de" });
const server = { name: "main", language: "de" };

test("a locker's list words skins and where each item comes from", () => {
  const holdings = ["locker", "kit daily", "Bank"].map((name) => ({
    supplier: { name },
    stock: { shortName: "rock", amount: 1, skinId: name === "locker" ? "7" : "0" },
  }));
  expect(holdingsView("", { holdings, cooling: [] }, 1, words).embeds[0].description).toBe(
    "1 × rock im Kleid 7 · Spind\n1 × rock · Paket daily\n1 × rock · Bank",
  );
});

test("a fault in an item query is worded with its rule", async () => {
  const refusal = await (async () => parseItemQuery("ItemId=x"))().catch((error) => error);
  expect(refusal.wordedBy(words)).toBe("Nach ItemId= fehlt eine ganze Zahl.");
});

test("the map's caption and legend are worded", () => {
  expect(drawingOf(server, { size: 3000 }, [], { words })).toMatchObject({
    subtitle: "Größe 3000 · 0 Orte",
    legend: { set: "Genau", approximate: "Ungefähr" },
  });
});

test("a map vote is in its server's language", () => {
  const offers = [checkedOffer({ seed: 11, size: 3000 }, words), checkedOffer({ seed: 22, name: "Schnee" })];
  const tally = { server, vote: { id: 1, state: "open", offers }, counts: [1, 2] };
  expect(ballotMessage(tally, new WipeNotices({ messages })).embeds).toMatchObject([
    { title: "Saat 11, Größe 3000", description: "Saat 11, Größe 3000, eine Stimme" },
    { title: "Schnee", description: "Saat 22, 2 Stimmen" },
  ]);
});
