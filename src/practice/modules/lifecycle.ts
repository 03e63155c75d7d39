import type { PracticeModule } from "../game.ts";

function isAnnounced(seconds: number): boolean {
  return seconds < 10 || seconds % (seconds < 60 ? 10 : seconds < 300 ? 30 : 60) === 0;
}

/** Quitting, the game's own restart countdown, and the ways in which a server dies. */
export const lifecycle: PracticeModule = (game) => {
  game.convar("practice.bootms", 600);
  game.convar("practice.limits", true);
  game.convar("practice.ignorequit", false);
  let countdown: NodeJS.Timeout | undefined;
  game.on("exit", () => clearInterval(countdown));

  game.command("quit", (args) => {
    if (args.length > 0) return "Invalid quit command, quit only works if provided with no arguments.";
    if (game.isOn("practice.ignorequit")) return undefined;
    for (const line of ['kickall "Server Shutting Down"', "server.save", "server.writecfg"]) game.run(line);
    game.phase = "frozen";
    game.emit("exit");
    return undefined;
  });

  game.command("restart", ([typed = ""]) => {
    let left = /^-?\d+$/.test(typed) ? Number(typed) : 300;
    clearInterval(countdown);
    // The real game never lowers this flag, not even for a cancelled countdown.
    game.restarting = true;
    if (left < 0) return "";
    game.log(`Restarting in ${left} seconds`);
    countdown = setInterval(() => {
      left -= 1;
      if (left <= 0) game.run("quit");
      else if (isAnnounced(left)) game.log(`Restarting in ${left} seconds`);
    }, 1000);
    return "";
  });

  game.command("practice.freeze", () => {
    game.phase = "frozen";
    return undefined;
  });

  game.command("practice.crash", () => {
    game.phase = "frozen";
    game.emit("exit");
    return undefined;
  });
};
