import { beforeAll, expect, onTestFinished, test } from "vitest";
import { DAY, MINUTE } from "../../src/core/clock.ts";
import { leave } from "../../src/practice/modules/players.ts";
import { newId, VIP } from "../moderation/support.ts";
import { ADMIN, CHANNELS, MEMBER } from "../support/discord/guild.ts";
import { eventually } from "../support/eventually.ts";
import { thisSuite } from "../support/scope.ts";
import { type World, world } from "./support.ts";

const scope = thisSuite();
let w: World;
beforeAll(async () => {
  const items = {
    deliverOnJoin: true,
    kits: { starter: { items: ["wood 100", "rock"] } },
    perks: { vip: { roles: [VIP], items: ["wood 500"], priority: -1 } },
  };
  w = await world({ main: { items } }, scope);
});

const ownerOf = ({ steamId }: { steamId: string }) => ({ server: "main", steamId });
const scrapOf = (player: { steamId: string }) =>
  w.services.items.sum(ownerOf(player), { shortName: "scrap" });
const store = (player: string, item: string, amount: number) =>
  w.run(ADMIN, "give", { player, item, amount, locker: true });

test("a gift goes into the game, or into the locker of a player who is away", async () => {
  const ann = await w.player("Ann");
  expect(await w.run(MEMBER, "give", { player: "Ann", item: "scrap" })).toContain("items.give");
  expect(
    await w.run(ADMIN, "give", { player: "Ann", item: "Rifle.AK", skin: "18446744073709551615" }),
  ).toContain("The game has given **Ann**");
  expect(w.inventory(ann.steamId)).toEqual(["rifle.ak 1 18446744073709551615"]);

  // The game would take the id of a player who is away for the start of this name.
  const away = newId();
  const namesake = await w.enter(`${away} gimme`);
  expect(await w.run(ADMIN, "give", { player: away, item: "scrap", amount: 5 })).toContain(
    "went into the locker",
  );
  expect([w.inventory(namesake), await scrapOf({ steamId: away })]).toEqual([[], 5]);

  await store("Ann", "scrap", 7);
  await eventually(() => expect(w.discord.textIn(ann.id)).toContain("has been given 7 × scrap"));
});

test("a name that is nearly an item's gives nothing", async () => {
  const before = w.sent("inventory.").length;
  expect(await w.run(ADMIN, "give", { player: "Ann", item: "rifle" })).toMatch(
    /No item is called exactly "rifle".*rifle\.ak/,
  );
  expect(await w.run(ADMIN, "give", { player: "Ann", item: "scarp" })).toContain("Did you mean scrap?");
  expect(w.sent("inventory.")).toHaveLength(before);
});

test("perks, the locker and kits are drawn on in order, and fill again after their cooldown", async () => {
  const [vip, plain] = [await w.player("Vip", [VIP]), await w.player("Plain")];
  await store("Vip", "wood", 20);
  expect(await w.run(plain, "locker list", { item: "wood" })).toBe(
    "Your items on main\n100 × wood · kit starter",
  );
  expect(await w.run(vip, "locker claim", { item: "wood", amount: 621 })).toContain(
    "only 620 to hand. Nothing was taken.",
  );
  await w.run(vip, "locker claim", { item: "wood", amount: 550 });
  expect(w.inventory(vip.steamId)).toEqual(["wood 500", "wood 20", "wood 30"]);
  expect(await w.run(vip, "locker claim", { from: "Kit Starter" })).toBe("Delivered: 70 × wood, 1 × rock.");
  expect(await w.run(vip, "locker claim")).toContain("nothing like that to claim");
  expect(await w.run(MEMBER, "locker list")).toContain("/link");
  w.clock.advance(DAY);
  await w.connected();
  expect(await w.run(vip, "locker list")).toMatch(
    /500 × wood · perk vip\n100 × wood · kit starter\n1 × rock/,
  );
});

test("fifty claims at once yield what the locker held, and no more", async () => {
  const racer = await w.player("Racer");
  for (const amount of [40, 35, 25]) await store("Racer", "scrap", amount);
  const replies = await Promise.all(
    Array.from({ length: 50 }, () => w.run(racer, "locker claim", { item: "scrap", amount: 7 })),
  );
  expect(replies.filter((text) => text.startsWith("Delivered"))).toHaveLength(14);
  expect(replies.filter((text) => text.includes("Nothing was taken"))).toHaveLength(36);
  const received = w.inventory(racer.steamId).reduce((sum, stack) => sum + Number(stack.split(" ")[1]), 0);
  expect([received, await scrapOf(racer)]).toEqual([98, 2]);
});

test("what a full inventory cannot take goes back into the locker", async () => {
  const hoarder = await w.player("Hoarder");
  await store("Hoarder", "cloth", 1);
  await store("Hoarder", "scrap", 9);
  w.game.run("practice.slots 1");
  onTestFinished(() => void w.game.run("practice.slots 30"));
  expect(await w.run(hoarder, "locker claim", { from: "locker" })).toBe(
    "Delivered: 1 × cloth.\nIn your locker, because the inventory is full: 9 × scrap.",
  );
  expect(await w.confirm(ADMIN, "items take", { player: "Hoarder", item: "scrap", amount: 4 })).toBe(
    "Took 4 × scrap.",
  );
  expect(await w.run(ADMIN, "items show", { player: "Hoarder", item: "scrap" })).toContain(
    "5 × scrap · locker",
  );
});

test("a stack that fits in part cannot be claimed over and over", async () => {
  const cheat = await w.player("Cheat");
  const claim = () => w.run(cheat, "locker claim", { from: "locker" });
  w.game.run("practice.slots 1");
  onTestFinished(() => void w.game.run("practice.slots 30"));
  await w.run(ADMIN, "give", { player: "Cheat", item: "scrap", amount: 995 });
  await store("Cheat", "scrap", 1500);
  for (const _attempt of [1, 2]) expect(await claim()).toContain("the inventory is full: 1,500 × scrap");
  expect([w.inventory(cheat.steamId), await scrapOf(cheat)]).toEqual([["scrap 1000"], 1500]);

  w.game.run("practice.slots 2");
  expect(await claim()).toContain("did not confirm 1,500 × scrap");
  expect([w.inventory(cheat.steamId), await scrapOf(cheat)]).toEqual([["scrap 1000", "scrap 1000"], 0]);

  w.game.run("practice.slots 3");
  await store("Cheat", "cloth", 20);
  expect(await claim()).toBe("Delivered: 20 × cloth.");
  expect(w.inventory(cheat.steamId).at(-1)).toBe("cloth 20");
});

test("an add-on supplies items, a hook adjusts a take, and a take that fails is undone everywhere", async () => {
  const owner = ownerOf(await w.player("Trader"));
  const { items } = w.services;
  let [vault, jammed] = [10, false];
  const stock = (amount: number) => [{ shortName: "scrap", amount, displayName: "Gold" }];
  const removers = [
    items.addSupplier({
      ...{ name: "vault", priority: -5, stock: () => stock(vault) },
      take(_, [stack]) {
        vault -= stack?.amount ?? 0;
      },
      putBack(_, [stack]) {
        vault += stack?.amount ?? 0;
      },
    }),
    items.addSupplier({
      name: "last",
      priority: 99,
      stock: () => stock(1),
      take: () => (jammed ? Promise.reject(new Error("jammed")) : undefined),
    }),
    items.addTakeHook(({ wants }) => wants.map((want) => ({ ...want, amount: (want.amount ?? 0) / 2 }))),
  ];
  onTestFinished(() => void removers.map((remove) => remove()));
  await store("Trader", "scrap", 5);
  expect(await items.sum(owner, { displayName: "gold" })).toBe(11);
  jammed = true;
  await expect(items.take(owner, [{ query: { shortName: "scrap" }, amount: 32 }])).rejects.toThrow("jammed");
  expect([vault, await scrapOf(owner)]).toEqual([10, 16]);
  expect(await items.take(owner, [{ query: { shortName: "scrap" }, amount: 24 }])).toMatchObject([
    { amount: 10 },
    { amount: 2 },
  ]);
  expect([vault, await scrapOf(owner)]).toEqual([0, 4]);
});

test("a locker is delivered a while after its player joins, and kits are left alone", async () => {
  const { steamId } = await w.player("Sleeper");
  leave(w.game, w.game.players.get(steamId) ?? expect.unreachable());
  await eventually(() => expect(w.services.roster.serversOf(steamId)).toEqual([]));
  await store(steamId, "scrap", 3);
  await w.enter("Sleeper", steamId);
  expect(w.inventory(steamId)).toEqual([]);
  w.clock.advance(MINUTE);
  await expect.poll(() => w.inventory(steamId)).toEqual(["scrap 3"]);
});

test("an imported list gives English names, ids and suggestions", async () => {
  const list = {
    "-151838493": { shortname: "wood", name: "Wood" },
    "-932201673": { shortname: "scrap", name: "Scrap" },
  };
  const upload = (data: string | Buffer) =>
    w.run(ADMIN, "items import", { file: { name: "items.json", data } });
  expect(await upload('[{"name": "Wood"}]')).toContain('item 1 has no usable "shortname"');
  expect(await upload(Buffer.from(`\uFEFF// exported\r\n${JSON.stringify(list)}`, "utf16le"))).toContain(
    "2 items",
  );
  expect(await w.discord.complete(ADMIN, "give", { player: "Ann", item: "scr" })).toEqual([
    { name: "Scrap (scrap)", value: "scrap" },
  ]);
  const late = await w.player("Late");
  expect(await store("Late", "-932201673", 2)).toContain("2 × scrap");
  expect(await w.run(late, "locker claim", { query: "ItemId=-932201673" })).toBe("Delivered: 2 × scrap.");
  expect(await w.run(late, "locker claim", { query: "ShortName=rock" })).toContain(
    "The item list lacks rock",
  );
});

test("an answer that confirms nothing waits for staff, who settle it once", async () => {
  const unlucky = await w.player("Unlucky");
  await store("Unlucky", "scrap", 8);
  await store("Unlucky", "scrap", 1);
  w.game.command("inventory.giveto", () => "");
  expect(await w.run(unlucky, "locker claim", { from: "locker" })).toMatch(
    /did not confirm 8 × scrap[\s\S]*In your locker.*1 × scrap/,
  );
  await expect.poll(() => w.discord.textIn(CHANNELS.staffLog)).toContain("may or may not have arrived");
  expect(await scrapOf(unlucky)).toBe(1);
  const delivery = Number(/\*\*(\d+)\*\*.*unknown/.exec(await w.run(ADMIN, "items deliveries"))?.[1]);
  const settled = await Promise.all(
    [1, 2].map(() => w.run(ADMIN, "items settle", { id: delivery, arrived: false })),
  );
  expect(settled.filter((text) => text.includes("is in the locker"))).toHaveLength(1);
  expect([await scrapOf(unlucky), w.sent(`inventory.giveto ${unlucky.steamId}`).length]).toEqual([9, 1]);
});

test("a game that dies in the middle of a claim leaves that stack to staff, and the rest in the locker", async () => {
  const last = await w.player("Last");
  await store("Last", "scrap", 6);
  await store("Last", "scrap", 2);
  w.game.command("inventory.giveto", () => void w.game.emit("exit"));
  expect(await w.run(last, "locker claim", { from: "locker" })).toContain("did not confirm 6 × scrap");
  expect([await scrapOf(last), w.sent(`inventory.giveto ${last.steamId}`).length]).toEqual([2, 1]);
});
