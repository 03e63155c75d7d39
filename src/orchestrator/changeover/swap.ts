import type { Files } from "../../hosts/files.ts";
import { isOwners } from "../update/owners-files.ts";
import { pathsOf, type Site, type Workspace } from "./site.ts";

/** One path that changes. It is stored before any file moves, which is what makes moving safe to repeat. */
export interface Move {
  readonly path: string;
  /** A file is there now, and goes aside. */
  readonly out: boolean;
  /** A new file takes the place. */
  readonly in: boolean;
}

const AT_ONCE = 32;

/** Every move has ended when it rejects, so that going back starts from files that lie still. */
async function each<Item>(items: readonly Item[], act: (item: Item) => Promise<void>): Promise<void> {
  for (let start = 0; start < items.length; start += AT_ONCE) {
    const results = await Promise.allSettled(items.slice(start, start + AT_ONCE).map(act));
    for (const result of results) if (result.status === "rejected") throw result.reason;
  }
}

/** The moves that put the `arriving` files in place, and take the `outgoing` ones away. */
export async function planMoves(
  { files }: Site,
  arriving: readonly string[],
  outgoing: readonly string[] = [],
): Promise<Move[]> {
  const arrives = new Set(arriving);
  const moves = [...new Set([...outgoing, ...arriving])].map(async (path) => ({
    path,
    out: (await files.stat(path)) !== undefined,
    in: arrives.has(path),
  }));
  return (await Promise.all(moves)).filter((move) => move.out || move.in);
}

/**
 * What can be planned while the game runs, so that the downtime need not look at each file: the replacing of the
 * game's own files, which nobody else changes. The other arrivals are `open`.
 */
export async function planAhead(
  site: Site,
  { incoming }: Workspace,
): Promise<{ sure: Move[]; open: string[] }> {
  const moves = await planMoves(site, pathsOf(await site.toolbox.walk(incoming)));
  const isSure = ({ path, out }: Move): boolean => out && !isOwners(path);
  return { sure: moves.filter(isSure), open: pathsOf(moves.filter((move) => !isSure(move))) };
}

async function moveIfThere(files: Files, from: string, to: string): Promise<void> {
  if (await files.stat(from)) await files.rename(from, to);
}

/** Renames only. A first run knows where each file is, and a repeat looks: what is aside is never overwritten. */
export function swapIn(
  files: Files,
  space: Workspace,
  moves: readonly Move[],
  repeat: boolean,
): Promise<void> {
  return each(moves, async ({ path, out, in: arrives }) => {
    const [incoming, aside] = [`${space.incoming}/${path}`, `${space.aside}/${path}`];
    if (!repeat) {
      if (out) await files.rename(path, aside);
      if (arrives) await files.rename(incoming, path);
    } else if (!arrives || (await files.stat(incoming))) {
      await moveIfThere(
        files,
        path,
        out && !(await files.stat(aside)) ? aside : `${space.root}/stray/${path}`,
      );
      if (arrives) await files.rename(incoming, path);
    }
  });
}

/** Takes back any part of `swapIn`, and is safe to repeat. What it takes out is kept too. */
export function swapBack(files: Files, space: Workspace, moves: readonly Move[]): Promise<void> {
  return each(moves, async ({ path, out }) => {
    const aside = `${space.aside}/${path}`;
    if (out && !(await files.stat(aside))) return;
    await moveIfThere(files, path, `${space.root}/rejected/${path}`);
    if (out) await files.rename(aside, path);
  });
}
