import { z } from "zod";
import { type Clock, MINUTE, SECOND, waitFor } from "../../core/clock.ts";
import { isRefusal, Refusal } from "../../core/refusal.ts";
import { HostAway } from "../away.ts";
import { PanelRefusal } from "./api.ts";
import type { Volume } from "./volume.ts";

/** The rest is the game, which the panel installs again at its next start. */
const WORTH_KEEPING = ["server", "oxide", "carbon", "HarmonyMods"];
const OURS = /^Garrison \d{8}-\d{6}-\d+$/;

const backupSchema = z
  .object({
    attributes: z.object({
      uuid: z.string().regex(/^[\w-]+$/),
      name: z.string(),
      is_successful: z.boolean(),
      is_locked: z.boolean(),
      completed_at: z.string().nullable(),
    }),
  })
  .transform(({ attributes }) => attributes);

type Backup = z.infer<typeof backupSchema>;

const pageSchema = z.object({
  data: z.array(backupSchema),
  meta: z.object({ pagination: z.object({ total_pages: z.number() }) }),
});

/** The panel's own backups, which outlive a reinstall of the server. Only Garrison's unlocked ones are ever deleted. */
export class PanelBackups {
  constructor(
    private readonly volume: Volume,
    private readonly clock: Clock,
  ) {}

  async make(id: string, signal: AbortSignal): Promise<string> {
    const { api } = this.volume;
    const keep = api.config.backups;
    if (keep === 0) return "";
    const name = `Garrison ${id}`;
    try {
      const all = await this.#list();
      const older = all
        .filter((backup) => OURS.test(backup.name) && backup.name !== name && !backup.is_locked)
        .sort((a, b) => Number(b.is_successful) - Number(a.is_successful) || b.name.localeCompare(a.name));
      const made =
        all.find((backup) => backup.name === name) ??
        (await this.#begin(name).catch(async (error: unknown) => {
          const full = error instanceof PanelRefusal && error.kind === "TooManyBackupsException";
          const oldest = full && older.pop();
          if (!oldest) throw error;
          await api.send(`DELETE /backups/${oldest.uuid}`);
          return this.#begin(name);
        }));
      await this.#finish(made, signal);
      for (const { uuid } of older.slice(keep - 1)) await api.send(`DELETE /backups/${uuid}`);
      return `The panel has a backup of its own, ${name}.`;
    } catch (error) {
      if (!isRefusal(error) || error instanceof HostAway) throw error;
      return `The panel's own backup did not go through. ${error.message}`;
    }
  }

  async #list(): Promise<Backup[]> {
    const all: Backup[] = [];
    for (let page = 1; ; page += 1) {
      const query = { per_page: "50", page: String(page) };
      const { data, meta } = await this.volume.api.ask("GET /backups", pageSchema, { query });
      all.push(...data);
      if (data.length === 0 || page >= meta.pagination.total_pages) return all;
    }
  }

  async #begin(name: string): Promise<Backup> {
    const rest = (await this.volume.list("/")).filter((entry) => !WORTH_KEEPING.includes(entry.name));
    const ignored = rest.map((entry) => `/${entry.name}`).filter((line) => /^\/[\w. -]+$/.test(line));
    return this.volume.api.ask("POST /backups", backupSchema, {
      body: { name, ignored: ignored.join("\n") },
    });
  }

  async #finish(begun: Backup, signal: AbortSignal): Promise<void> {
    let backup = begun;
    const ended = async (): Promise<boolean> => {
      backup = await this.volume.api.ask(`GET /backups/${begun.uuid}`, backupSchema);
      return backup.completed_at !== null;
    };
    if (!(await waitFor(this.clock, ended, { timeoutMs: 10 * MINUTE, everyMs: 2 * SECOND, signal })))
      throw new Refusal("host_failed", "It is still running after ten minutes.");
    if (!backup.is_successful) throw new Refusal("host_failed", "The panel marks it as failed.");
  }
}
