// The built `garrison start`, which kills itself at the step that DIE_AT names, such as "stop:after".
import { main } from "../../dist/src/cli/start.js";
import { loadEnvironment } from "../../dist/src/config/environment.js";

function beforeStart({ operations }) {
  operations.events.on("step", ({ name, phase }) => {
    if (`${name}:${phase}` === process.env.DIE_AT) process.kill(process.pid, "SIGKILL");
  });
}

process.exit(await main([], await loadEnvironment(process.cwd(), process.env), { beforeStart }));
