import { mkdir, writeFile } from "node:fs/promises";
import { basename, join } from "node:path";
import type { Attachment } from "../discord/message.ts";

/** Writes a message's attachments into a folder, and returns their paths. */
export async function saveFiles(folder: string, files: readonly Attachment[] = []): Promise<string[]> {
  if (files.length > 0) await mkdir(folder, { recursive: true });
  return Promise.all(
    files.map(async ({ name, data }) => {
      const path = join(folder, basename(name));
      await writeFile(path, data);
      return path;
    }),
  );
}
