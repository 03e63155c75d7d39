import { existsSync } from "node:fs";
import { delimiter, isAbsolute, join } from "node:path";
import { runProgram } from "../../core/programs.ts";

/** A cluster opens only under the major version that made it, so this is also that of the npm package. */
export const POSTGRES_MAJOR = 18;

const NEEDED = ["postgres", "initdb", "pg_ctl"];

export interface Account {
  readonly uid: number;
  readonly gid: number;
}

/** All that Postgres's programs get of Garrison's environment. */
export function postgresEnvironment(): NodeJS.ProcessEnv {
  const { PATH, SystemRoot, COMSPEC } = process.env;
  return { PATH, SystemRoot, COMSPEC, LC_ALL: "C" };
}

/** Debian's and Red Hat's packages keep the server's programs off the PATH. */
export function usualFolders(): string[] {
  return [
    ...(process.env.PATH ?? "").split(delimiter).filter(isAbsolute),
    `/usr/lib/postgresql/${POSTGRES_MAJOR}/bin`,
    `/usr/pgsql-${POSTGRES_MAJOR}/bin`,
  ];
}

/** The first folder with a whole Postgres of the right version, which the account can run. */
export async function findInstalled(
  folders: readonly string[],
  account: Account | undefined,
): Promise<string | undefined> {
  const ending = process.platform === "win32" ? ".exe" : "";
  for (const folder of folders) {
    if (!NEEDED.every((program) => existsSync(join(folder, program + ending)))) continue;
    const options = { ...account, cwd: "/", env: postgresEnvironment() };
    const { stdout } = await runProgram(join(folder, "postgres"), ["--version"], options);
    if (stdout.includes(`(PostgreSQL) ${POSTGRES_MAJOR}.`)) return folder;
  }
  return undefined;
}
