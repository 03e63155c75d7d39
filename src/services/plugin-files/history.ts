import { subtle } from "node:crypto";
import { posix } from "node:path";
import { and, desc, eq, getTableColumns, like, lte, type SQL } from "drizzle-orm";
import { type Identity, identityOf } from "../../core/actor.ts";
import { type Clock, MINUTE } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { fileVersions } from "../../db/schema/plugins.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { type Block, blocksOf, joined, unpacked } from "../../formats/gzip-blocks.ts";
import { storable, truncate } from "../../formats/text.ts";
import { namesIn, pickName, type Site } from "./site.ts";

export type FileVersion = Omit<typeof fileVersions.$inferSelect, "content">;

export interface Authorship {
  readonly author: Identity;
  /** What was done, without any value that might be secret. */
  readonly note: string;
}

interface Prepared {
  readonly checksum: Promise<string>;
  readonly blocks: readonly Block[];
}

const KEPT = 50;
const KEPT_OF_LARGE = 10;
const LARGE = 1024 * 1024;
const EXPECTED_FOR = 2 * MINUTE;
const { content: _content, ...DESCRIPTION } = getTableColumns(fileVersions);

/** Worked out off the main thread. */
export async function checksumOf(content: Buffer | undefined): Promise<string> {
  return content ? Buffer.from(await subtle.digest("SHA-256", content)).toString("hex") : "";
}

function ofFile({ id }: GameServer, path: string): SQL | undefined {
  return and(eq(fileVersions.server, id), eq(fileVersions.path, path));
}

/** The states that a server's files have been in. No content stands for no file. */
export class FileHistory {
  readonly #prepared = new WeakMap<Buffer, Prepared>();
  #expected: readonly Block[] | undefined;
  #forgetting: NodeJS.Timeout | undefined;

  constructor(private readonly deps: { readonly db: Db; readonly clock: Clock }) {}

  /** Compresses a large file while its preview is read, so that the confirmation finds that done. */
  expect(content: Buffer): void {
    if (content.length <= LARGE) return;
    this.#expected = blocksOf(content);
    clearTimeout(this.#forgetting);
    this.#forgetting = setTimeout(() => {
      this.#expected = undefined;
    }, EXPECTED_FOR).unref();
  }

  /**
   * Begins the slow part of `keep`, off the main thread. What the file shares with `earlier`, which has been
   * kept, is not compressed again.
   */
  prepare(content: Buffer, earlier?: Buffer): Prepared {
    const prepared = this.#prepared.get(content) ?? {
      checksum: checksumOf(content),
      blocks: blocksOf(content, earlier ? this.#prepared.get(earlier)?.blocks : this.#expected),
    };
    this.#prepared.set(content, prepared);
    return prepared;
  }

  /** Returns the number of this state, which is that of the latest if nothing has changed. */
  async keep(
    server: GameServer,
    path: string,
    content: Buffer | undefined,
    by: Partial<Authorship> = {},
  ): Promise<number> {
    const { db, clock } = this.deps;
    const prepared = content && this.prepare(content);
    const [checksum, [latest]] = await Promise.all([prepared?.checksum ?? "", this.list(server, path)]);
    if (latest?.checksum === checksum) return latest.number;
    const number = (latest?.number ?? 0) + 1;
    const size = content?.length ?? 0;
    await db.insert(fileVersions).values({
      ...{ server: server.id, path, number, size, checksum },
      content: prepared && (await joined(prepared.blocks)),
      author: by.author && identityOf(by.author),
      note: storable(truncate(by.note ?? (content ? "As found" : "No file"), 300)),
      at: clock.now(),
    });
    const oldest = number - (size > LARGE ? KEPT_OF_LARGE : KEPT);
    if (oldest > 0)
      await db.delete(fileVersions).where(and(ofFile(server, path), lte(fileVersions.number, oldest)));
    return number;
  }

  /** Newest first. */
  list(server: GameServer, path: string): Promise<FileVersion[]> {
    return this.deps.db
      .select(DESCRIPTION)
      .from(fileVersions)
      .where(ofFile(server, path))
      .orderBy(desc(fileVersions.number));
  }

  async content(server: GameServer, path: string, number: number): Promise<Buffer | undefined> {
    const [version] = await this.deps.db
      .select({ content: fileVersions.content })
      .from(fileVersions)
      .where(and(ofFile(server, path), eq(fileVersions.number, number)));
    if (!version)
      throw new Refusal("not_found", `${posix.basename(path)} has no version ${number}. See its history.`);
    return version.content ? unpacked(version.content) : undefined;
  }

  /** The state that Garrison saw last, if it has seen any. */
  async latest(server: GameServer, path: string): Promise<{ number: number; content?: Buffer } | undefined> {
    const [version] = await this.list(server, path);
    return version && { number: version.number, content: await this.content(server, path, version.number) };
  }

  /** The name that was meant, among the plugins that a server has or once had. */
  async pickPlugin({ server, files, folders }: Site, typed: string): Promise<string> {
    const rows = await this.deps.db
      .selectDistinct({ path: fileVersions.path })
      .from(fileVersions)
      .where(and(eq(fileVersions.server, server.id), like(fileVersions.path, `${folders.plugins}/%`)));
    const past = rows.map(({ path }) => posix.basename(path, ".cs"));
    const names = new Set([...(await namesIn(files, folders.plugins, ".cs")), ...past]);
    return pickName(typed, [...names], `${server.name} has no plugin`);
  }

  /** What a rollback means by default: the newest state that was a file, and differs from the present one. */
  async previous(server: GameServer, path: string, present: Buffer | undefined): Promise<number> {
    const [checksum, versions] = await Promise.all([checksumOf(present), this.list(server, path)]);
    const found = versions.find((version) => version.checksum !== checksum && version.checksum !== "");
    if (found) return found.number;
    throw new Refusal(
      "not_found",
      `Garrison knows no earlier version of ${posix.basename(path)} on ${server.name}.`,
    );
  }
}
