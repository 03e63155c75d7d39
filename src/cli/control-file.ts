import { mkdir, readFile, rm } from "node:fs/promises";
import { join } from "node:path";
import { ifMissing } from "../core/errors.ts";
import { plainText, writeTextFile } from "../formats/text-file.ts";

/** How `garrison run` finds the running Garrison. Whoever can read the file is the owner. */
export interface Control {
  readonly url: string;
  readonly token: string;
}

function pathOf(dataDir: string): string {
  return join(dataDir, "control.json");
}

export async function writeControl(dataDir: string, control: Control): Promise<void> {
  await mkdir(dataDir, { recursive: true });
  await writeTextFile(pathOf(dataDir), plainText(JSON.stringify(control)), 0o600);
}

export async function readControl(dataDir: string): Promise<Control | undefined> {
  const text = await readFile(pathOf(dataDir), "utf8").catch(ifMissing);
  return text === undefined ? undefined : JSON.parse(text);
}

export async function removeControl(dataDir: string): Promise<void> {
  await rm(pathOf(dataDir), { force: true });
}
