import { z } from "zod";
import { Refusal } from "../../core/refusal.ts";
import type { Survey } from "../../games/rust/survey.ts";
import type { Files } from "../../hosts/files.ts";
import type { Site } from "../changeover/site.ts";

const summarySchema = z.object({
  format: z.literal(1),
  id: z.string(),
  at: z.iso.datetime(),
  cause: z.enum(["command", "daily", "operation"]),
  /** Why it was made, in words. */
  label: z.string(),
  protocol: z.string().optional(),
  /** The world that was running, if the game was up. */
  world: z
    .object({ createdAt: z.number().optional(), convars: z.record(z.string(), z.string().optional()) })
    .optional(),
  files: z.number(),
  bytes: z.number(),
  /** Files that the game was changing each time that they were read. */
  inconsistent: z.array(z.string()),
});

const contentsSchema = z.array(z.object({ path: z.string(), size: z.number(), sha256: z.string() }));

export type Backup = z.infer<typeof summarySchema>;
export type BackedUpFile = z.infer<typeof contentsSchema>[number];

const ID = /^\d{8}-\d{6}-\d+$/;
const SUMMARY = "backup.json";
const CONTENTS = "checksums.json";
const LARGEST_LIST = 256 * 1024 * 1024;

export function worldIn(running: Survey | undefined): Backup["world"] {
  return running && { createdAt: running.createdAt, convars: running.convars };
}

/** Sorts by time, and stays unique if the database is ever begun afresh. It also names the operation's workspace. */
export function nameFor({ id, dueAt }: { readonly id: number; readonly dueAt: Date }): string {
  return `${dueAt.toISOString().slice(0, 19).replace(/[-:]/g, "").replace("T", "-")}-${id}`;
}

/** One server's backups. They describe themselves, so they outlive Garrison's database. */
export class BackupStore {
  readonly folder: string;
  readonly #files: Files;

  constructor({ server, toolbox }: Site) {
    this.folder = `${server.config.backups.directory}/${server.id}`;
    this.#files = toolbox.filesIn(this.folder);
  }

  /** The folder of a backup that mirrors the server's. */
  treeOf(id: string): string {
    return `${this.folder}/${id}/files`;
  }

  /** The whole ones, newest first. */
  async list(): Promise<Backup[]> {
    const found = await Promise.all((await this.#ids()).map((id) => this.find(id)));
    return found.filter((backup) => backup !== undefined).sort((a, b) => b.at.localeCompare(a.at));
  }

  async find(id: string): Promise<Backup | undefined> {
    const backup = ID.test(id) ? await this.#read(`${id}/${SUMMARY}`, summarySchema) : undefined;
    return backup && { ...backup, id };
  }

  async contentsOf(id: string): Promise<BackedUpFile[]> {
    const contents = await this.#read(`${id}/${CONTENTS}`, contentsSchema);
    if (contents) return contents;
    throw new Refusal("host_failed", `The backup ${id} is damaged: its list of checksums cannot be read.`);
  }

  /** The summary is written last: a backup without one is not whole. */
  async seal(backup: Backup, contents: readonly BackedUpFile[]): Promise<void> {
    await this.#files.write(`${backup.id}/${CONTENTS}`, Buffer.from(JSON.stringify(contents)));
    await this.#files.write(`${backup.id}/${SUMMARY}`, Buffer.from(JSON.stringify(backup, null, 2)));
  }

  async remove(id: string): Promise<void> {
    await this.#files.remove(`${id}/${SUMMARY}`);
    await this.#files.remove(id);
  }

  /** Keeps the newest of each cause, so that a busy day of updates cannot push out the daily ones. */
  async prune(keep: number, spared: readonly string[]): Promise<void> {
    const whole = await this.list();
    const kept = whole.filter(
      (backup) => whole.filter(({ cause }) => cause === backup.cause).indexOf(backup) < keep,
    );
    const stays = new Set([...spared, ...kept.map(({ id }) => id)]);
    for (const id of await this.#ids()) {
      // One whose summary cannot be read may be a later version's, or can be mended.
      const unreadable =
        !whole.some((backup) => backup.id === id) && (await this.#files.stat(`${id}/${SUMMARY}`));
      if (!stays.has(id) && !unreadable) await this.remove(id);
    }
  }

  async #ids(): Promise<string[]> {
    return (await this.#files.list("."))
      .filter(({ name, kind }) => kind === "folder" && ID.test(name))
      .map(({ name }) => name);
  }

  async #read<Parsed>(path: string, schema: z.ZodType<Parsed>): Promise<Parsed | undefined> {
    const data = await this.#files.read(path, LARGEST_LIST);
    try {
      return schema.parse(JSON.parse(data?.toString() ?? ""));
    } catch {
      return undefined;
    }
  }
}
