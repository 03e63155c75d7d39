import { createHash } from "node:crypto";
import { existsSync } from "node:fs";
import { chmod, chown, mkdir, readFile, stat } from "node:fs/promises";
import { dirname, join } from "node:path";
import { ifMissing } from "../../core/errors.ts";
import { runProgram } from "../../core/programs.ts";
import { Refusal } from "../../core/refusal.ts";
import { plainText, writeTextFile } from "../../formats/text-file.ts";
import { copyBinaries, findBinaries } from "./binaries.ts";
import { type Account, findInstalled } from "./installed.ts";

/** Where the embedded Postgres lives, and who runs it. */
export interface Placement {
  /** Holds the cluster, its password and its log. */
  readonly home: string;
  /** The folder that holds `postgres`, `initdb` and `pg_ctl`. */
  readonly programs: string;
  /** Set when Garrison is root, which Postgres refuses to run as. */
  readonly account: Account | undefined;
  /** What the owner should know about anything kept outside the data folder. */
  readonly notice: string | undefined;
  /** To call once the cluster exists, so that the data folder points to it. */
  remember(): Promise<void>;
}

async function unprivilegedAccount(): Promise<Account> {
  for (const name of ["garrison", "nobody"]) {
    const [uid, gid] = await Promise.all(["-u", "-g"].map((which) => runProgram("id", [which, name])));
    if (uid?.exitCode === 0 && gid?.exitCode === 0)
      return { uid: Number(uid.stdout), gid: Number(gid.stdout) };
  }
  throw new Refusal(
    "unavailable",
    "Postgres cannot run as root. Add a user for it: useradd --system garrison",
  );
}

async function canEnter(account: Account, path: string): Promise<boolean> {
  const { exitCode } = await runProgram("/bin/sh", ["-c", 'test -x "$0"', path], { ...account, cwd: "/" });
  return exitCode === 0;
}

/** Whatever the umask is, the unprivileged account must be able to pass through. */
async function makePassable(folder: string): Promise<void> {
  if (existsSync(folder)) return;
  await makePassable(dirname(folder));
  await mkdir(folder, { recursive: true });
  await chmod(folder, 0o755);
}

async function packagedPrograms(dataDir: string, account?: Account, refuge = dataDir): Promise<string> {
  const found = await findBinaries(dataDir);
  if (!account || (await canEnter(account, join(found.folder, "bin", "postgres"))))
    return join(found.folder, "bin");
  await makePassable(refuge);
  const copy = (await copyBinaries(found, refuge)).folder;
  if (await canEnter(account, copy)) return join(copy, "bin");
  throw new Refusal(
    "unavailable",
    `The user that runs Postgres cannot enter ${copy}. Let others into its folders.`,
  );
}

/**
 * `refuges` is where things go that the unprivileged account cannot reach where they are. A Postgres in one of the
 * `searched` folders comes before the npm package's, because the machine's own updates keep it patched.
 */
export async function place(
  dataDir: string,
  refuges: string,
  searched: readonly string[],
): Promise<Placement> {
  await makePassable(dataDir);
  const pointer = join(dataDir, "postgres-location.txt");
  const pointed = (await readFile(pointer, "utf8").catch(ifMissing))?.trim();
  if (pointed && !existsSync(join(pointed, "cluster"))) {
    throw new Refusal(
      "unavailable",
      `${pointer} says that the database is in ${pointed}, but it is not. Put it back, or delete that file to start empty.`,
    );
  }
  let home = pointed ?? join(dataDir, "postgres");
  const remember = async (): Promise<void> => {
    if (!pointed && dirname(home) !== dataDir) await writeTextFile(pointer, plainText(`${home}\n`));
  };
  if (process.getuid?.() !== 0) {
    await mkdir(home, { recursive: true, mode: 0o700 });
    const programs = (await findInstalled(searched, undefined)) ?? (await packagedPrograms(dataDir));
    return { home, programs, account: undefined, notice: undefined, remember };
  }

  const cluster = await stat(join(home, "cluster")).catch(ifMissing);
  const account = cluster?.uid ? { uid: cluster.uid, gid: cluster.gid } : await unprivilegedAccount();
  const id = createHash("sha256").update(dataDir).digest("hex").slice(0, 12);
  const refuge = pointed ? dirname(pointed) : join(refuges, id);
  if (!(await canEnter(account, dirname(home)))) {
    if (cluster) {
      throw new Refusal(
        "unavailable",
        `The user that runs Postgres cannot enter ${dirname(home)}. Let it in, or move the folder.`,
      );
    }
    home = join(refuge, "postgres");
    await makePassable(refuge);
  }
  await mkdir(home, { recursive: true, mode: 0o700 });
  await chown(home, account.uid, account.gid);
  // A copy that root made belongs to root.
  if (cluster?.uid === 0) await runProgram("chown", ["-R", `${account.uid}:${account.gid}`, home]);
  const programs =
    (await findInstalled(searched, account)) ?? (await packagedPrograms(dataDir, account, refuge));
  const copied = programs.startsWith(refuge) ? "its programs are kept" : undefined;
  const moved = dirname(home) === dataDir ? copied : "the database is kept";
  const notice =
    moved &&
    `Postgres cannot run as root, and no other user can enter this folder, so ${moved} in ${refuge}.`;
  return { home, programs, account, notice, remember };
}
