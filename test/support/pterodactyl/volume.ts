import { existsSync, mkdirSync, readdirSync, renameSync, rmSync, statSync, writeFileSync } from "node:fs";
import { basename, dirname, join } from "node:path";
import { create, extract } from "tar";
import { Fault, nodeFault } from "./fault.ts";

/** The node's file manager, over a real folder. */
export class StandInVolume {
  /** Older nodes answer 500 for a folder that is not there. */
  missingFolderStatus = 404;

  constructor(private readonly directory: string) {}

  at(...segments: string[]) {
    return join(this.directory, join("/", ...segments));
  }

  list(folder: string) {
    if (!existsSync(this.at(folder)) || !statSync(this.at(folder)).isDirectory())
      throw nodeFault(this.missingFolderStatus, "The requested directory does not exist.");
    const names = readdirSync(this.at(folder)).reverse();
    return { object: "list", data: names.flatMap((name) => this.#describe(this.at(folder, name)) ?? []) };
  }

  write(file: string, data: Buffer) {
    mkdirSync(dirname(this.at(file)), { recursive: true });
    writeFileSync(this.at(file), data);
  }

  rename(root: string, files: { from: string; to: string }[]) {
    for (const { from, to } of files) {
      if (existsSync(this.at(root, to)))
        throw nodeFault(400, "Cannot move or rename file, destination already exists.");
      mkdirSync(dirname(this.at(root, to)), { recursive: true });
      if (existsSync(this.at(root, from))) renameSync(this.at(root, from), this.at(root, to));
    }
  }

  delete(root: string, files: string[]) {
    if (files.length === 0 || files.includes(""))
      throw new Fault(422, "ValidationException", "The files field is required.");
    for (const file of files) rmSync(this.at(root, file), { recursive: true, force: true });
  }

  compress(root: string, files: string[]) {
    const there = files.filter((file) => existsSync(this.at(root, file)));
    if (there.length === 0) throw nodeFault(422, "No files were passed through to be compressed.");
    const file = this.at(
      root,
      `archive-${new Date().toISOString().slice(0, 19).replaceAll(":", "")}Z.tar.gz`,
    );
    // To this library, a name that starts with @ means another archive.
    create(
      { file, cwd: this.at(root), gzip: true, sync: true },
      there.map((path) => path.replace(/^@/, "./@")),
    );
    return this.#describe(file);
  }

  decompress(root: string, file: string) {
    extract({ file: this.at(root, file), cwd: this.at(root), sync: true });
  }

  #describe(path: string) {
    const found = statSync(path, { throwIfNoEntry: false });
    if (!found) return undefined;
    const modified_at = `${found.mtime.toISOString().slice(0, 19)}+00:00`;
    const attributes = { name: basename(path), size: found.size, is_file: found.isFile(), modified_at };
    return { object: "file_object", attributes };
  }
}
