import { chmodSync, readFileSync } from "node:fs";
import { join } from "node:path";
import { packagePath } from "../../core/package.ts";
import { quoteWord } from "../install.ts";
import { writeIn } from "../plugins/source.ts";
import { download, offerIn } from "./depot.ts";
import { BUILD_ASSEMBLY, GAME_ASSEMBLY } from "./installed-game.ts";

export interface PracticeBuild {
  readonly id: string;
  readonly protocol: string;
  readonly at: Date;
  readonly crashes?: boolean;
  /** What it adds or changes, besides the game's assemblies. */
  readonly files?: Iterable<readonly [path: string, data: string | Buffer]>;
  readonly drops?: readonly string[];
}

/** A folder of builds, and a `steamcmd` program that installs them. */
export class PracticeSteam {
  /** For `host.steamcmd`. */
  readonly program: string;

  constructor(private readonly depot: string) {
    const main = packagePath("dist", "src", "practice", "maintenance", "steamcmd.js");
    const line = [process.execPath, main, depot].map(quoteWord).join(" ");
    this.program = join(depot, "steamcmd.sh");
    writeIn(depot, "steamcmd.sh", `#!/bin/sh\nexec ${line} "$@"\n`);
    chmodSync(this.program, 0o755);
    writeIn(depot, "calls.log", "");
  }

  publish({ id, protocol, at, crashes, files = [], drops = [] }: PracticeBuild): void {
    const assembly = JSON.stringify({ id, protocol, crashes });
    const revisions = { ...offerIn(this.depot)?.files };
    const add = (path: string, data: string | Buffer): void => {
      writeIn(join(this.depot, id), path, data);
      revisions[path] = id;
    };
    for (const path of [GAME_ASSEMBLY, BUILD_ASSEMBLY]) add(path, assembly);
    for (const [path, data] of files) add(path, data);
    for (const path of drops) delete revisions[path];
    const publishedAt = Math.floor(at.getTime() / 1000);
    writeIn(this.depot, "offer.json", JSON.stringify({ id, publishedAt, files: revisions }));
  }

  /** Puts the latest build into a server's folder, as its owner would have. */
  installIn(directory: string): void {
    const offer = offerIn(this.depot);
    if (offer) download(this.depot, offer, directory, false);
  }

  /** The coming downloads end in these states, such as `0x602`. With `silence`, Steam answers nothing at all. */
  failWith(...states: string[]): void {
    writeIn(this.depot, "failures.json", JSON.stringify(states));
  }

  /** The arguments of each run so far. */
  calls(): string[] {
    return readFileSync(join(this.depot, "calls.log"), "utf8").split("\n").filter(Boolean);
  }
}
