import { readdir } from "node:fs/promises";
import { cpus, totalmem } from "node:os";
import { Bench } from "./support/bench.ts";

// Runs every bench/*.bench.ts, or those whose names are given: npm run bench -- status
const wanted = process.argv.slice(2);
const all = (await readdir(import.meta.dirname)).flatMap((file) => /^(.*)\.bench\.ts$/.exec(file)?.[1] ?? []);
const unknown = wanted.filter((name) => !all.includes(name));
if (unknown.length > 0)
  throw new Error(`There is no benchmark ${unknown.join(", ")}. There are: ${all.join(", ")}`);

console.log(
  `Node ${process.version}, ${cpus().length} × ${cpus()[0]?.model}, ${Math.round(totalmem() / 2 ** 30)} GB`,
);
for (const name of wanted.length > 0 ? wanted : all) {
  console.log(`\n${name}`);
  const bench = new Bench();
  const { default: run } = await import(`./${name}.bench.ts`);
  await run(bench).finally(() => bench.cleanUp());
}
process.exit(0);
