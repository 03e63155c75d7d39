import { mkdir, readFile, writeFile } from "node:fs/promises";
import { dirname, join } from "node:path";
import { MINUTE, systemClock, waitFor } from "../src/core/clock.ts";
import { installPlugin } from "../src/practice/plugins/source.ts";
import { MEMBER, OWNER } from "../test/support/discord/guild.ts";
import type { StandInDiscord } from "../test/support/discord/stand-in.ts";
import { type Bench, percentile, timed } from "./support/bench.ts";

const MB = 1024 * 1024;
const PASSWORD = "bench-password";
const ROUNDS = 7;
const FIRST_ID = 76_561_190_000_000_000n;

/** Players' homes and belongings, laid out as Oxide saves them. Returns the last player's id too. */
function dataFile(size: number): { text: string; lastId: string } {
  const entries: string[] = [];
  for (let length = 0, index = 0; length < size; index += 1) {
    const player = {
      Name: `Player ${index}`,
      Balance: index * 7,
      Home: { x: (index * 37.17) % 4000, y: (index * 0.31) % 90, z: (index * 91.43) % 4000 },
      Items: [1, 2, 3].map((slot) => ({ Id: (index * slot * 7919) % 2e9, Amount: slot * 11, Skin: index })),
    };
    entries.push(
      `  "${FIRST_ID + BigInt(index)}": ${JSON.stringify(player, null, 2).replaceAll("\n", "\n  ")}`,
    );
    length += (entries.at(-1)?.length ?? 0) + 2;
  }
  return { text: `{\n${entries.join(",\n")}\n}`, lastId: String(FIRST_ID + BigInt(entries.length - 1)) };
}

async function expecting(answer: Promise<{ text: string }>, wanted: string): Promise<void> {
  const { text } = await answer;
  if (!text.includes(wanted)) throw new Error(`Expected "${wanted}", and got: ${text}`);
}

/** Times `/help`, again and again, for as long as the work takes. */
async function meanwhile(discord: StandInDiscord, work: () => Promise<unknown>): Promise<number[]> {
  let busy = true;
  const working = work().finally(() => {
    busy = false;
  });
  const samples: number[] = [];
  while (busy) {
    samples.push(await timed(() => discord.command(MEMBER, "help")));
    await systemClock.sleep(10);
  }
  await working;
  return samples;
}

export default async function dataFileBench(bench: Bench): Promise<void> {
  const folder = await bench.folder();
  const path = join(folder, "oxide/data/Players.json");
  const { text, lastId } = dataFile(20 * MB * bench.scale);
  await mkdir(dirname(path), { recursive: true });
  await writeFile(path, text);
  await writeFile(join(dirname(path), "TooLarge.json"), Buffer.alloc(60 * MB));
  installPlugin(folder, "oxide", { name: "Players", data: ["Players.json"] });
  const [port = 0]: number[] = JSON.parse(
    await bench.firstLineOf("game-servers.ts", [folder, "1", PASSWORD]),
  );
  const main = { game: "rust", rcon: { port, password: PASSWORD }, host: { directory: folder } };
  const { discord } = await bench.garrison(await bench.database(), { servers: { main } });
  const modded = async (): Promise<boolean> =>
    (await discord.command(OWNER, "rcon", { command: "practice.framework oxide" })).text.includes('"oxide"');
  await waitFor(systemClock, modded, { timeoutMs: MINUTE });
  await expecting(discord.command(OWNER, "plugins load", { plugin: "Players" }), "is running");

  const where = { file: "Players", key: `${lastId}.Balance` };
  const times = {
    read: [] as number[],
    confirm: [] as number[],
    edit: [] as number[],
    editChanged: [] as number[],
    plain: [] as number[],
  };
  const waits: number[] = [];
  const save = async (mark: string): Promise<void> => {
    await expecting(discord.command(OWNER, "plugins unload", { plugin: "Players" }), "is unloaded");
    await writeFile(path, text.replace('"Player 0"', `"Player 0, ${mark}"`));
    await expecting(discord.command(OWNER, "plugins load", { plugin: "Players" }), "is running");
  };
  for (let round = 1; round <= 2 * ROUNDS; round += 1) {
    // A running plugin has saved since the last edit, so the file that is replaced is new to the history too.
    await save(`round ${round}`);
    const edit = { ...where, value: String(round), plugin: "Players" };
    const savesAgain = round % 2 === 0;
    const samples = await meanwhile(discord, async () => {
      const began = performance.now();
      const { message } = await discord.command(OWNER, "data set", edit);
      const preview = performance.now() - began;
      if (savesAgain) await save(`round ${round} again`);
      const confirm = await timed(() =>
        expecting(discord.press(OWNER, message, "Confirm"), "is running with it"),
      );
      times.confirm.push(confirm);
      times[savesAgain ? "editChanged" : "edit"].push(preview + confirm);
      times.read.push(
        await timed(() => expecting(discord.command(OWNER, "data get", where), `\n${round}\n`)),
      );
    });
    waits.push(...samples);
    const plainly = async (): Promise<void> =>
      writeFile(`${path}.copy`, JSON.stringify(JSON.parse(await readFile(path, "utf8")), null, 2));
    times.plain.push(await timed(plainly));
  }
  const idle = await meanwhile(discord, () => systemClock.sleep(2000));
  const refusal = await timed(() =>
    expecting(discord.command(OWNER, "data get", { file: "TooLarge" }), "limit"),
  );

  const [edit, plain] = [percentile(times.edit, 0.5), percentile(times.plain, 0.5)];
  bench.report("size of the file", text.length / MB, "MB");
  bench.report("/data get of its last value, median", percentile(times.read, 0.5), "ms", { atMost: 1000 });
  bench.report(
    "Confirm: unload, read, edit, write, load, read back, median",
    percentile(times.confirm, 0.5),
    "ms",
    { atMost: 1000 },
  );
  bench.report("/data set, preview and confirmation together, median", edit, "ms", { atMost: 1000 });
  bench.report(
    "the same if the plugin has saved other data in between, median",
    percentile(times.editChanged, 0.5),
    "ms",
    { atMost: 1000 },
  );
  bench.report("the slowest of those", Math.max(...times.edit, ...times.editChanged), "ms");
  bench.report("one JSON.parse, stringify and write, which block and lose ids, median", plain, "ms");
  bench.report("ratio", edit / plain, "×");
  bench.report("/help when idle, median", percentile(idle, 0.5), "ms");
  bench.report("/help meanwhile, median", percentile(waits, 0.5), "ms");
  bench.report("/help meanwhile, slowest", percentile(waits, 1), "ms", { atMost: 250 });
  bench.report("refusal of a 60 MB file", refusal, "ms");
}
