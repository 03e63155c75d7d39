import { ModToml } from "../../formats/mod-toml/document.ts";
import { decodeText, encodeText, plainText, type TextFile } from "../../formats/text-file.ts";
import type { Files } from "../../hosts/files.ts";

export const MOD_FILES = {
  config: "UserData/server_config.toml",
  permissions: "UserData/permissions.toml",
  policy: "UserData/client_mod_policy.toml",
} as const;

export type ModFolder = Pick<Files, "read" | "write">;

export interface ModFile {
  readonly path: string;
  /** The text as it was read. */
  readonly original: string;
  readonly document: ModToml;
  /** The document, encoded as the file was. */
  bytes(): Buffer;
}

const LARGEST = 2 * 1024 * 1024;

/** A file that is not there reads as an empty one, which is how the mod takes it. */
export async function openModFile(folder: ModFolder, path: string): Promise<ModFile> {
  const bytes = await folder.read(path, LARGEST);
  const file: TextFile = bytes ? decodeText(bytes, path) : plainText("");
  const document = new ModToml(file.text, path);
  return {
    path,
    original: file.text,
    document,
    bytes: () => encodeText({ ...file, text: String(document) }),
  };
}
