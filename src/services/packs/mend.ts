import type { Identity } from "../../core/actor.ts";
import { isRefusal } from "../../core/refusal.ts";
import { createGroup, grantPermission, revokePermission } from "../../games/rust/permissions.ts";
import type { PluginEditor } from "../plugin-files/editor.ts";
import { fingerprintOf, replacingFile } from "../plugin-files/json-changes.ts";
import { configPath, LARGEST, type Site } from "../plugin-files/site.ts";
import type { Deployer } from "../plugins/deployer.ts";
import type { Drift } from "./drift.ts";

export interface Failure {
  readonly subject: string;
  readonly cause: string;
}

interface Mending {
  readonly site: Site;
  readonly pack: string;
  readonly author: Identity;
  readonly deployer: Deployer;
  readonly editor: PluginEditor;
}

/** Returns why not, if the server refused. */
function attempt(work: Promise<unknown>): Promise<string | undefined> {
  return work.then(
    () => undefined,
    (error: unknown) => {
      if (isRefusal(error)) return error.message;
      throw error;
    },
  );
}

/** A plugin may need one that comes after it, so those that failed are tried again while any other gets in. */
async function mendCode(
  { site, pack, author, deployer }: Mending,
  drifts: readonly Drift[],
): Promise<Failure[]> {
  let waiting = drifts.flatMap((drift) => (drift.kind === "code" ? drift.plugin : []));
  for (;;) {
    const failures: Failure[] = [];
    for (const { name, version, source } of waiting) {
      const release = { name, version, code: source };
      const cause = await attempt(deployer.deploy(site.server, release, author, `from the pack ${pack}`));
      if (cause) failures.push({ subject: name, cause });
    }
    if (failures.length === 0 || failures.length === waiting.length) return failures;
    waiting = waiting.filter(({ name }) => failures.some(({ subject }) => subject === name));
  }
}

async function mendConfig(
  { site, pack, author, editor }: Mending,
  { subject: plugin, content, fingerprint }: Drift & { kind: "config" },
  newCode: boolean,
): Promise<void> {
  const path = configPath(site, plugin);
  // New code has written its own config since the preview.
  const expected = newCode ? await fingerprintOf(await site.files.read(path, LARGEST.config)) : fingerprint;
  if (expected === (await fingerprintOf(content))) return;
  const steps = replacingFile(path, expected, content);
  await editor.rewrite(site.server, { ...steps, path, plugin, author, note: `From the pack ${pack}` });
}

/** Removes each drift that it can, and returns those that it could not. */
export async function mend(mending: Mending, drifts: readonly Drift[]): Promise<Failure[]> {
  const { site, author, deployer } = mending;
  const { game } = site.server;
  const failures = await mendCode(mending, drifts);
  const failed = new Set(failures.map(({ subject }) => subject));
  for (const drift of drifts) {
    const { subject } = drift;
    const note = async (work: Promise<unknown>): Promise<void> => {
      const cause = await attempt(work);
      if (cause) failures.push({ subject, cause });
    };
    const newCode = drifts.some((other) => other.kind === "code" && other.subject === subject);
    if (drift.kind === "config" && !failed.has(subject)) await note(mendConfig(mending, drift, newCode));
    if (drift.kind === "group") await note(createGroup(game, subject));
    if (drift.kind === "plugin") await note(deployer.remove(site.server, subject, author));
    for (const permission of drift.kind === "permissions" ? drift.permissions : [])
      await note((drift.surplus ? revokePermission : grantPermission)(game, { group: subject }, permission));
  }
  return failures;
}
