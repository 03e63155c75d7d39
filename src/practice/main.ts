import { appendFileSync } from "node:fs";
import { openPracticeServer } from "./server.ts";

const { game, port } = await openPracticeServer(process.cwd(), process.argv.slice(2));
appendFileSync("practice-boots.log", `${new Date().toISOString()} ${process.pid}\n`);
game.on("output", ({ type, text }) => type === "Chat" || console.log(text));
// The real game ends itself this way, so that a clean exit looks like a crash.
game.on("exit", () => process.kill(process.pid, "SIGKILL"));

// A game outlives whoever started it, but a practice server should not outlive the demo or test that owns it.
const owner = Number(game.switches.get("practice.owner"));
if (owner) {
  setInterval(() => {
    try {
      process.kill(owner, 0);
    } catch {
      process.exit(0);
    }
  }, 1000);
}

game.log(`WebSocket RCON Started on 127.0.0.1:${port}`);
await game.boot();
