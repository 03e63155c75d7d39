import { readdir, readFile } from "node:fs/promises";
import { join } from "node:path";
import { SECOND } from "../../src/core/clock.ts";
import { CHANNELS } from "../../test/support/discord/guild.ts";
import type { Dice } from "./dice.ts";
import type { Hosted, Stage } from "./stage.ts";
import { compare, type Workload } from "./workload.ts";

export function announcements(stage: Stage, dice: Dice): Workload {
  const acknowledged: string[] = [];
  let made = 0;
  return {
    name: "announcements",
    everyMs: SECOND,
    async step() {
      const message = `Notice ${++made}`;
      const given = { message, when: `in ${dice.between(2, 15)}s`, channel: CHANNELS.chat };
      if ((await stage.command("announce create", given)).includes("is scheduled"))
        acknowledged.push(message);
    },
    tally: async () =>
      compare(
        acknowledged,
        stage.parts.discord.messagesIn(CHANNELS.chat).map(({ text }) => text),
      ),
  };
}

async function banListOf({ directory, identity }: Hosted): Promise<string> {
  return readFile(join(directory, "server", identity, "cfg", "bans.cfg"), "utf8").catch(() => "");
}

/** A ban has happened once it is one case, and on every server. */
export function bans(stage: Stage): Workload {
  const { chatty, hosted } = stage.parts;
  const acknowledged: string[] = [];
  let player = 76_561_198_000_000_000n;
  return {
    name: "bans",
    everyMs: 3 * SECOND,
    async step() {
      const id = String(++player);
      if (/Case \d+/.test(await stage.command("ban", { player: id, reason: "Soak" }))) acknowledged.push(id);
    },
    async tally(sql) {
      const lists = [
        ...chatty.map(({ game }) => game.run("banlistex", () => undefined) ?? ""),
        ...(await Promise.all(hosted.map(banListOf))),
      ];
      const cases = (await sql`select player_id as id from cases`).map(({ id }) => id);
      return compare(
        acknowledged,
        cases.filter((id) => lists.every((list) => list.includes(id))),
      );
    },
  };
}

/** The seeds of the worlds that a server's wipes have set aside, and of the one in its folder. */
async function worldsOf({ directory, identity }: Hosted): Promise<string[]> {
  const paths = await readdir(directory, { recursive: true }).catch(() => []);
  const place = `(^|^\\.garrison/operations/[^/]+/aside/)server/${identity}/`;
  return paths.flatMap(
    (path) => new RegExp(`${place}proceduralmap\\.\\d+\\.(\\d+)\\.\\d+\\.sav$`).exec(path)?.[2] ?? [],
  );
}

/** Each wipe has a seed of its own. It has happened once that world is on disk, live or set aside by the next. */
export function wipes(stage: Stage, dice: Dice): Workload {
  const { hosted } = stage.parts;
  const acknowledged: string[] = [];
  let seed = 10_000;
  return {
    name: "wipes",
    everyMs: 5 * SECOND,
    async step() {
      const given = { server: dice.pick(hosted).id, seed: String(++seed), in: String(dice.between(1, 5)) };
      if (/ wipes <t:/.test(await stage.command("wipe now", given))) acknowledged.push(given.seed);
    },
    async tally(sql) {
      for (const { id } of hosted) await stage.command("server save", { server: id });
      const worlds = (await Promise.all(hosted.map(worldsOf))).flat().filter((each) => each !== "1337");
      const { owed, lost, doubled } = compare(acknowledged, worlds);
      const unfinished = await sql`select id, status, result from operations where status <> 'succeeded'`;
      const failures = unfinished.map(({ id, status, result }) => `operation ${id} ${status}: ${result}`);
      return { owed, lost: [...lost, ...failures], doubled };
    },
  };
}
