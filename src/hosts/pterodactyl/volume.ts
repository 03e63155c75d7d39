import { posix } from "node:path";
import { z } from "zod";
import { MINUTE } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import { Slots } from "../../core/slots.ts";
import { confined, type FileEntry, partialOf } from "../files.ts";
import { FROM_THE_NODE, type PanelApi, PanelRefusal } from "./api.ts";

/** Where the game sees its folder. To the panel, that is `/`. */
export const CONTAINER = "/home/container";

/** The panel itself gives up on an archive after this long. */
const SLOW = 15 * MINUTE;

const fileSchema = z.object({
  attributes: z.object({
    name: z.string().regex(/^(?!\.\.?$)[^/]+$/),
    size: z.number(),
    is_file: z.boolean(),
    modified_at: z.coerce.date(),
  }),
});

/** The panel's spelling of a path. Each segment starts at the one before, and the first at the server's folder. */
export function volumePath(...segments: string[]): string {
  const whole = posix.resolve(CONTAINER, ...segments);
  if (`${whole}/`.startsWith(`${CONTAINER}/`)) return whole.slice(CONTAINER.length) || "/";
  throw new Refusal(
    "unsupported",
    `${whole} is outside the server's folder, which is all that a panel offers.`,
  );
}

/** One server's files, by the panel's paths, with as few requests as will do. */
export class Volume {
  /** Files are asked about by the dozen, and the panel only lists whole folders. */
  readonly #listings = new Map<string, Promise<FileEntry[]>>();
  /** An archive is named after the second in which it was begun, so two at once would be one file. */
  readonly #packing = new Slots(1);
  /** Two writes of one file would share its partial copy. */
  readonly #writing = new Slots(1);

  constructor(readonly api: PanelApi) {}

  list(folder: string): Promise<FileEntry[]> {
    const listing =
      this.#listings.get(folder) ??
      this.#list(folder).finally(
        () => this.#listings.get(folder) === listing && this.#listings.delete(folder),
      );
    this.#listings.set(folder, listing);
    return listing;
  }

  async stat(path: string): Promise<FileEntry | undefined> {
    const entries = await this.list(posix.dirname(path));
    if (path === "/")
      return { name: posix.basename(CONTAINER), kind: "folder", size: 0, modifiedAt: new Date(0) };
    return entries.find(({ name }) => name === posix.basename(path));
  }

  /** The node writes in place, so a request that was cut off would leave a part of the file. */
  write(path: string, body: Buffer): Promise<void> {
    const file = partialOf(path);
    return this.#writing.run(async () => {
      await this.#changing(this.api.send("POST /files/write", { query: { file }, body, timeoutMs: SLOW }));
      await this.rename(file, path);
    });
  }

  /** The panel does not rename over a file, so the old one steps aside until the new one is in place. */
  async rename(from: string, to: string): Promise<void> {
    if (!(await this.#isInTheWay(from, to))) return;
    const old = `${to}.garrison-old`;
    await this.remove(old);
    await this.#move(to, old);
    await this.#move(from, to).catch(async (error: unknown) => {
      await this.#move(old, to).catch(() => undefined);
      throw error;
    });
    await this.remove(old);
  }

  async remove(path: string): Promise<void> {
    const body = { root: "/", files: [path.slice(1)] };
    await this.#changing(this.api.send("POST /files/delete", { body, timeoutMs: SLOW })).catch(
      async (error: unknown) => {
        if (!(error instanceof PanelRefusal) || (await this.stat(path))) throw error;
      },
    );
  }

  /** Has the node pack files into an archive at `to`. Those that have vanished are left out. */
  pack(root: string, paths: readonly string[], to: string, signal?: AbortSignal): Promise<void> {
    const call = { body: { root, files: paths.map(confined) }, timeoutMs: SLOW, signal };
    return this.#packing.run(async () => {
      const { attributes } = await this.#changing(this.api.ask("POST /files/compress", fileSchema, call));
      await this.rename(posix.join(root, attributes.name), to);
    });
  }

  /** Into the folder that the archive is in. */
  async unpack(archive: string, signal?: AbortSignal): Promise<void> {
    const body = { root: posix.dirname(archive), file: posix.basename(archive) };
    await this.#changing(this.api.send("POST /files/decompress", { body, timeoutMs: SLOW, signal }));
  }

  /** Tries the rename, and says whether a file at `to` is what stopped it. */
  #isInTheWay(from: string, to: string): Promise<boolean> {
    return this.#move(from, to).then(
      () => false,
      async (error: unknown) => {
        const refused = error instanceof PanelRefusal && error.status === 400;
        if (refused && (await this.stat(to))?.kind === "file") return true;
        throw error;
      },
    );
  }

  #move(from: string, to: string): Promise<string> {
    const body = { root: "/", files: [{ from: from.slice(1), to: to.slice(1) }] };
    return this.#changing(this.api.send("PUT /files/rename", { body }));
  }

  /** A listing that began before a change is no answer to a question that is asked after it. */
  #changing<Result>(request: Promise<Result>): Promise<Result> {
    return request.finally(() => this.#listings.clear());
  }

  async #list(directory: string): Promise<FileEntry[]> {
    try {
      const shape = z.object({ data: z.array(fileSchema) });
      const { data } = await this.api.ask("GET /files/list", shape, { query: { directory } });
      return data
        .map(({ attributes: { name, size, is_file, modified_at } }): FileEntry => {
          return { name, size, kind: is_file ? "file" : "folder", modifiedAt: modified_at };
        })
        .sort((a, b) => (a.name < b.name ? -1 : 1));
    } catch (error) {
      if (!(error instanceof PanelRefusal) || error.kind !== FROM_THE_NODE || directory === "/") throw error;
      // Older nodes answer for a missing folder as for any fault, so the folder above is asked.
      if (error.status === 404 || (await this.stat(directory))?.kind !== "folder") return [];
      throw error;
    }
  }
}
