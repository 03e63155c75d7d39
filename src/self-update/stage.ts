import { createHash } from "node:crypto";
import { mkdir, rm, writeFile } from "node:fs/promises";
import { join } from "node:path";
import { z } from "zod";
import { TRUSTED_URL } from "../config/self-update.ts";
import { MINUTE } from "../core/clock.ts";
import { complaintOf, type RunProgram } from "../core/programs.ts";
import { Refusal } from "../core/refusal.ts";
import type { Http } from "../sources/http.ts";
import type { Releases } from "./releases.ts";

const version = z.string().transform((text) => text.replace(/^v/, ""));
const plainRelease = z.object({
  version,
  url: z.string().regex(TRUSTED_URL),
  sha256: z.string().regex(/^[\da-f]{64}$/i),
});

const githubRelease = z
  .object({
    tag_name: z.string(),
    assets: z.array(
      z.object({ name: z.string(), browser_download_url: z.string(), digest: z.string().nullish() }),
    ),
  })
  .transform(({ tag_name, assets }) => {
    const asset = assets.find(({ name }) => /^garrison-.*\.tgz$/.test(name));
    return {
      version: tag_name,
      url: asset?.browser_download_url ?? "",
      sha256: asset?.digest?.replace(/^sha256:/, "") ?? "",
    };
  })
  .pipe(plainRelease);

export const releaseSchema = z.union([plainRelease, githubRelease]);
export type Release = z.infer<typeof releaseSchema>;

interface StageDeps {
  readonly http: Http;
  readonly releases: Releases;
  readonly run: RunProgram;
}

const LARGEST_RELEASE = 100 * 1024 * 1024;

/**
 * Installs a release beside the running one and lets it test the config and the database, which migrates nothing.
 * The refusal `conflict` means that the release itself is at fault, and any other that trying later may help.
 */
export async function stage(
  release: Release,
  { http, releases, run }: StageDeps,
  signal: AbortSignal,
): Promise<void> {
  const tarball = await http.bytes(release.url, {
    limitBytes: LARGEST_RELEASE,
    timeoutMs: 10 * MINUTE,
    signal,
  });
  if (createHash("sha256").update(tarball).digest("hex") !== release.sha256.toLowerCase()) {
    throw new Refusal("unavailable", "The download does not have the SHA-256 that its source gives.");
  }
  const cwd = releases.folderOf(release.version);
  await rm(cwd, { recursive: true, force: true });
  await mkdir(cwd, { recursive: true });
  await writeFile(join(cwd, "garrison.tgz"), tarball);
  await writeFile(
    join(cwd, "package.json"),
    JSON.stringify({ private: true, dependencies: { garrison: "file:garrison.tgz" } }),
  );

  // On Windows npm is a batch file, which only a shell runs. No argument comes from outside.
  const options = { cwd, signal, timeout: 20 * MINUTE, shell: process.platform === "win32" };
  const installed = await run(
    "npm",
    ["install", "--ignore-scripts", "--no-audit", "--no-fund", "--loglevel=error"],
    options,
  );
  if (installed.exitCode !== 0)
    throw new Refusal("unavailable", `npm could not install it: ${complaintOf(installed)}`);

  const program = releases.programOf(release.version);
  const reported = await run(process.execPath, [program, "--version"], { signal });
  const checked = await run(process.execPath, [program, "check", "--core"], { signal });
  signal.throwIfAborted();
  if (reported.stdout.trim() !== release.version)
    throw new Refusal("conflict", `It does not run as that version: ${complaintOf(reported)}`);
  if (checked.exitCode !== 0)
    throw new Refusal("conflict", `It refuses this config or database: ${complaintOf(checked)}`);
}
