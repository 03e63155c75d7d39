// The built `garrison start`, which sends itself DIE_OF at the step that DIE_AT names, such as "stop:after".
import { writeSync } from "node:fs";
import { main } from "../../dist/src/cli/start.js";
import { loadEnvironment } from "../../dist/src/config/environment.js";

function beforeStart({ operations }) {
  operations.events.on("step", ({ name, phase }) => {
    if (`${name}:${phase}` !== process.env.DIE_AT) return;
    writeSync(1, `Reached ${process.env.DIE_AT}\n`);
    process.kill(process.pid, process.env.DIE_OF);
  });
}

process.exit(await main([], await loadEnvironment(process.cwd(), process.env), { beforeStart }));
