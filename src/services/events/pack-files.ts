import { readdir, readFile, stat } from "node:fs/promises";
import { join, parse } from "node:path";
import { z } from "zod";
import { codeOf, messageOf } from "../../core/errors.ts";
import { Refusal } from "../../core/refusal.ts";
import { JsonDocument } from "../../formats/json/document.ts";
import { readTextFile } from "../../formats/text-file.ts";
import type { Problem } from "./lint.ts";
import { type EventPack, PICTURE_NAME } from "./pack.ts";

const MB = 1024 * 1024;
const LARGEST_PICTURE = 4 * MB;
const textFile = z.record(z.string(), z.string());

async function namesIn(folder: string): Promise<string[]> {
  const names = await readdir(folder).catch((error: unknown) => {
    if (codeOf(error) === "ENOENT" || codeOf(error) === "ENOTDIR") return [];
    throw error;
  });
  return names.filter((name) => !name.startsWith(".")).sort();
}

async function readText(path: string): Promise<string> {
  return (await readTextFile(path, MB))?.text ?? "";
}

async function readTexts(path: string): Promise<Record<string, string>> {
  const { data } = textFile.safeParse(JsonDocument.parse(await readText(path), path).root.value);
  if (data) return data;
  throw new Refusal("invalid_input", `${path} must be one object, with a text for each key.`);
}

async function readPicture(path: string): Promise<Buffer> {
  if ((await stat(path)).size <= LARGEST_PICTURE) return readFile(path);
  throw new Refusal("invalid_input", `${path} is larger than the limit of ${LARGEST_PICTURE / MB} MB.`);
}

/** Each folder in `root` is a pack: `<event>.toml`, `lang/<language>.json` and `pictures/<id>.png`. */
export async function readPacks(root: string): Promise<{ packs: EventPack[]; problems: Problem[] }> {
  const problems: Problem[] = [];
  const report = (error: unknown): never[] => {
    problems.push({ text: messageOf(error) });
    return [];
  };

  async function readAll<Content>(
    folder: string,
    pattern: RegExp,
    read: (path: string) => Promise<Content>,
    key: "name" | "base" = "name",
  ): Promise<Record<string, Content>> {
    const entries: [string, Content][] = [];
    for (const file of (await namesIn(folder).catch(report)).filter((name) => pattern.test(name)))
      await read(join(folder, file)).then((content) => entries.push([parse(file)[key], content]), report);
    return Object.fromEntries(entries);
  }

  const packs: EventPack[] = [];
  for (const name of await namesIn(root).catch(report)) {
    const folder = join(root, name);
    if (/\.toml$/i.test(name))
      problems.push({ text: `${folder} must be in a folder, which names its pack.` });
    packs.push({
      name,
      events: await readAll(folder, /\.toml$/i, readText),
      texts: await readAll(join(folder, "lang"), /\.json$/i, readTexts),
      pictures: await readAll(join(folder, "pictures"), PICTURE_NAME, readPicture, "base"),
    });
  }
  return { packs, problems };
}
