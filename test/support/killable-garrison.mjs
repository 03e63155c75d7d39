// The built `garrison start`, which sends itself DIE_OF at the step that DIE_AT names, such as "stop:after".
// "swap:inside" is as soon as the step has done one thing, or at its end if it does none of these.
import { writeSync } from "node:fs";
import { main } from "../../dist/src/cli/start.js";
import { loadEnvironment } from "../../dist/src/config/environment.js";

function die() {
  writeSync(1, `Reached ${process.env.DIE_AT}\n`);
  process.kill(process.pid, process.env.DIE_OF);
}

function dieAfter(object, ...methods) {
  for (const method of object ? methods : []) {
    const act = object[method].bind(object);
    object[method] = (...args) => act(...args).finally(die);
  }
}

function beforeStart({ operations, fleet, outbox }) {
  operations.events.on("step", ({ operation, name, phase }) => {
    if (`${name}:${phase}` === process.env.DIE_AT) die();
    if (`${name}:inside` !== process.env.DIE_AT) return;
    if (phase === "after") die();
    const { host, game } = fleet.get(operation.server);
    dieAfter(host?.files, "write", "rename");
    dieAfter(host?.toolbox, "copy", "link", "run");
    dieAfter(host?.supervisor, "start");
    dieAfter(game, "isReady", "save", "kickEveryone", "quit");
    dieAfter(operations, "postpone", "commit");
    dieAfter(outbox, "post");
  });
}

process.exit(await main([], await loadEnvironment(process.cwd(), process.env), { beforeStart }));
