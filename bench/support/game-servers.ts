// One process that plays many game servers. It prints their ports once all are ready.
import { join } from "../../src/practice/modules/players.ts";
import { openPracticeServer } from "../../src/practice/server.ts";
import { addFlood } from "./flood.ts";

const [folder = "", count = "0", password = ""] = process.argv.slice(2);
const ports = await Promise.all(
  Array.from({ length: Number(count) }, async (_, index) => {
    const switches = `+rcon.port 0 +rcon.password ${password} +server.identity s${index} +practice.bootms 0 +practice.history 0 +practice.limits 0`;
    const { game, port } = await openPracticeServer(folder, switches.split(" "));
    addFlood(game);
    await game.boot();
    for (let seat = 0; seat < 20; seat += 1) {
      join(game, String(76_561_190_000_000_000n + BigInt(index * 100 + seat)), `Player ${index}-${seat}`);
    }
    return port;
  }),
);
console.log(JSON.stringify(ports));
