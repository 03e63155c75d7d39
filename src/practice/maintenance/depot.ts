import { copyFileSync, existsSync, mkdirSync, readFileSync, rmSync, statSync } from "node:fs";
import { dirname, join } from "node:path";
import { writeIn } from "../plugins/source.ts";

/** By path, the build that last changed each file. The file itself lies in that build's folder of the depot. */
type Revisions = Readonly<Record<string, string>>;

/** What the practice Steam offers now. */
export interface Offer {
  readonly id: string;
  /** In seconds. */
  readonly publishedAt: number;
  readonly files: Revisions;
}

const MANIFEST = "steamapps/appmanifest_258550.acf";
const INSTALLED = "steamapps/practice-files.json";

export function readJson<Value>(folder: string, name: string): Value | undefined {
  const file = join(folder, name);
  return existsSync(file) ? JSON.parse(readFileSync(file, "utf8")) : undefined;
}

export function offerIn(depot: string): Offer | undefined {
  return readJson<Offer>(depot, "offer.json");
}

export function writeManifest(folder: string, fields: Readonly<Record<string, string | number>>): void {
  const lines = Object.entries({ appid: 258550, ...fields }).map(
    ([key, value]) => `\t"${key}"\t\t"${value}"\n`,
  );
  writeIn(folder, MANIFEST, `"AppState"\n{\n${lines.join("")}}\n`);
}

/** Fetches what has changed since the folder's build, or with `validate` everything. */
export function download(depot: string, offer: Offer, folder: string, validate: boolean): void {
  const had = readJson<Revisions>(folder, INSTALLED) ?? {};
  writeManifest(folder, { StateFlags: 1026, buildid: 0 });
  let bytes = 0;
  for (const [path, build] of Object.entries(offer.files)) {
    const [source, target] = [join(depot, build, path), join(folder, path)];
    bytes += statSync(source).size;
    if (had[path] === build && !validate) continue;
    mkdirSync(dirname(target), { recursive: true });
    copyFileSync(source, target);
  }
  for (const path of Object.keys(had)) if (!offer.files[path]) rmSync(join(folder, path), { force: true });
  writeIn(folder, INSTALLED, JSON.stringify(offer.files));
  writeManifest(folder, {
    StateFlags: 4,
    LastUpdated: offer.publishedAt,
    SizeOnDisk: bytes,
    buildid: offer.id,
  });
}
