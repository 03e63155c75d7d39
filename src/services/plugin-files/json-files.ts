import type { Actor } from "../../core/actor.ts";
import { Refusal } from "../../core/refusal.ts";
import { MASK } from "../../core/secrets.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { type Difference, differences, same } from "../../formats/json/differences.ts";
import { JsonDocument, parseValue } from "../../formats/json/document.ts";
import { dotted, findKey, follow } from "../../formats/json/keys.ts";
import { isSecret } from "../../formats/json/masking.ts";
import type { JsonPath } from "../../formats/json/node.ts";
import { withValuesOf } from "../../formats/json/upgrades.ts";
import { jsonFor } from "../../formats/json/values.ts";
import type { Access } from "../access/access.ts";
import type { PluginEditor, Rewritten } from "./editor.ts";
import type { FileHistory, FileVersion } from "./history.ts";
import { changingValues, fingerprintOf, readable, replacingFile, type ValueChange } from "./json-changes.ts";
import { LastScan } from "./last-scan.ts";
import { filesOf, LARGEST } from "./site.ts";

/** Names a JSON file of a server. It is JSON itself, and grants nothing: each use is authorised by its kind. */
export interface FileRef {
  readonly kind: "config" | "data" | "lang";
  /** The server's id. */
  readonly server: string;
  /** From the server's folder. */
  readonly path: string;
  /** The plugin that is unloaded while the file is written. */
  readonly plugin?: string | undefined;
}

/** What a preview showed, kept until it is confirmed. */
export type FilePlan = { readonly file: FileRef; readonly note: string } & (
  | { readonly changes: readonly ValueChange[] }
  | {
      readonly fingerprint: string;
      readonly content: { readonly version: number } | { readonly base64: string } | null;
    }
);

export interface Proposal {
  readonly server: GameServer;
  readonly plan: FilePlan;
  readonly differences: Iterable<Difference>;
}

export interface Applied extends Rewritten {
  readonly server: GameServer;
  readonly file: FileRef;
}

/** A plan is stored in the database, where a larger value does not belong. */
const LARGEST_VALUE = 1024 * 1024;

/** Reads, previews and changes the JSON files of servers, with their history. */
export class JsonFiles {
  readonly #scans = new LastScan();

  constructor(
    private readonly deps: {
      readonly access: Access;
      readonly editor: PluginEditor;
      readonly history: FileHistory;
    },
  ) {}

  /** The file now, or a version of it. Whoever shows its values masks them. */
  async read(actor: Actor, file: FileRef, version?: number): Promise<JsonDocument> {
    return this.#open(await this.#server(actor, file, "view"), file, version);
  }

  async history(actor: Actor, file: FileRef): Promise<FileVersion[]> {
    return this.deps.history.list(await this.#server(actor, file, "view"), file.path);
  }

  /** By default, what the last change was. */
  async compare(
    actor: Actor,
    file: FileRef,
    from?: number,
    to?: number,
  ): Promise<{ from: number; differences: Iterable<Difference> }> {
    const server = await this.#server(actor, file, "view");
    const number =
      from ?? (await this.deps.history.previous(server, file.path, await this.#content(server, file, to)));
    const [old, fresh] = [await this.#open(server, file, number), await this.#open(server, file, to)];
    return { from: number, differences: differences(old.root, fresh.root) };
  }

  /** Previews a value as a person typed it. `raw` takes JSON of any type, and a key that is not there yet. */
  async planTyped(
    actor: Actor,
    file: FileRef,
    { key, value, raw }: { key: string; value: string; raw?: boolean | undefined },
  ): Promise<Proposal> {
    const server = await this.#server(actor, file, "edit");
    const document = await this.#openToEdit(server, file);
    if (!raw) {
      const node = findKey(document.root, key);
      return this.#proposal(server, file, document, node.path, jsonFor(node, value));
    }
    const { node, rest } = follow(document.root, key);
    const open = node.kind === "object" || (node.kind === "list" && rest === String(node.size));
    // The rest is taken from what was typed, since a loose match folds its case.
    const added =
      rest !== undefined && open ? [node.kind === "list" ? node.size : key.slice(-rest.length)] : undefined;
    const path = added ? [...node.path, ...added] : findKey(document.root, key).path;
    return this.#proposal(server, file, document, path, parseValue(value).compact);
  }

  /** Previews one value as JSON text, at a path that need not exist yet. Without `json` the key is removed. */
  async planValue(actor: Actor, file: FileRef, path: JsonPath, json: string | undefined): Promise<Proposal> {
    const server = await this.#server(actor, file, "edit");
    const content = (await this.#content(server, file)) ?? Buffer.from("{}");
    return this.#proposal(server, file, await JsonDocument.read(content, file.path), path, json);
  }

  async planRemoval(actor: Actor, file: FileRef, key: string): Promise<Proposal> {
    const server = await this.#server(actor, file, "edit");
    const document = await this.#openToEdit(server, file);
    return this.#proposal(server, file, document, findKey(document.root, key).path, undefined);
  }

  /** Previews a whole new content, worked out from the present one. None deletes the file. */
  async planFile(
    actor: Actor,
    file: FileRef,
    note: string,
    contentFor: (present: JsonDocument | undefined) => Buffer | undefined,
    version?: number,
  ): Promise<Proposal> {
    const server = await this.#server(actor, file, "edit");
    const current = await this.#content(server, file);
    // A file that is broken can still be replaced.
    const present = await readable(current);
    const content = contentFor(present);
    const coming = content && (await JsonDocument.read(content, file.path));
    if ((present || !current) && same(present?.root, coming?.root))
      throw new Refusal("conflict", `That would change nothing in ${file.path} on ${server.name}.`);
    const stored = version === undefined ? content && { base64: content.toString("base64") } : { version };
    const plan = {
      file,
      note,
      fingerprint: await fingerprintOf(current),
      content: stored ?? null,
    };
    const empty = parseValue("{}");
    return { server, plan, differences: differences(present?.root ?? empty, coming?.root ?? empty) };
  }

  /** `valuesOnly` keeps the file's present keys and version, as after an update of its plugin. */
  async planRollback(
    actor: Actor,
    file: FileRef,
    wanted: number | undefined,
    valuesOnly = false,
  ): Promise<Proposal> {
    const server = await this.#server(actor, file, "edit");
    const version =
      wanted ?? (await this.deps.history.previous(server, file.path, await this.#content(server, file)));
    const earlier = await this.#open(server, file, version);
    if (!valuesOnly)
      return this.planFile(actor, file, `Rolled back to version ${version}`, () => earlier.with([]), version);
    return this.planFile(actor, file, `Took the values of version ${version}`, (present) =>
      withValuesOf(present ?? earlier, earlier.root),
    );
  }

  /** A value that has changed since the plan was made is not overwritten. */
  async apply(actor: Actor, plan: FilePlan): Promise<Applied> {
    const { access, editor, history } = this.deps;
    const { file, note } = plan;
    const server = await this.#server(actor, file, "edit");
    const contentOf = async (
      stored: { version: number } | { base64: string },
    ): Promise<Buffer | undefined> =>
      "version" in stored
        ? history.content(server, file.path, stored.version)
        : Buffer.from(stored.base64, "base64");
    const deed = { permission: `${file.kind}.edit`, server, detail: `${file.path}: ${note}` } as const;
    return access.perform(actor, deed, async () => {
      const steps =
        "changes" in plan
          ? changingValues(file.path, plan.changes, this.#scans)
          : replacingFile(
              file.path,
              plan.fingerprint,
              plan.content ? await contentOf(plan.content) : undefined,
            );
      const rewrite = { ...steps, path: file.path, plugin: file.plugin, author: actor, note };
      return { ...(await editor.rewrite(server, rewrite)), server, file };
    });
  }

  #proposal(
    server: GameServer,
    file: FileRef,
    { root }: JsonDocument,
    path: JsonPath,
    json: string | undefined,
  ): Proposal {
    const before = root.at(path);
    const after = json === undefined ? undefined : parseValue(json);
    const key = dotted(path);
    if (before && before.end - before.start > LARGEST_VALUE)
      throw new Refusal(
        "invalid_input",
        `${key} holds more than 1 MB. Change the keys inside it one by one.`,
      );
    if (json?.includes(JSON.stringify(MASK)))
      throw new Refusal(
        "invalid_input",
        `${MASK} stands for a hidden value. Give the value itself, or set the other keys one by one.`,
      );
    // Saying that a secret is unchanged would confirm a guess.
    if (same(before, after) && !(before && [before, ...before.descendants()].some((node) => isSecret(node))))
      throw new Refusal("conflict", `${key} has that value already.`);
    const plan = {
      file,
      note: `${after ? "Set" : "Removed"} ${key}`,
      changes: [{ path, expected: before?.raw, json }],
    };
    return { server, plan, differences: [{ path, before, after }] };
  }

  #server(actor: Actor, { kind, server }: FileRef, use: "view" | "edit"): Promise<GameServer> {
    return this.deps.access.pick(actor, `${kind}.${use}`, server);
  }

  #content(server: GameServer, { kind, path }: FileRef, version?: number): Promise<Buffer | undefined> {
    return version === undefined
      ? filesOf(server).read(path, LARGEST[kind])
      : this.deps.history.content(server, path, version);
  }

  async #open(server: GameServer, file: FileRef, version?: number): Promise<JsonDocument> {
    return this.#scans.read(await this.#existing(server, file, version), file.path);
  }

  async #openToEdit(server: GameServer, file: FileRef): Promise<JsonDocument> {
    const content = await this.#existing(server, file);
    this.deps.history.expect(content);
    return this.#scans.read(content, file.path);
  }

  async #existing(server: GameServer, file: FileRef, version?: number): Promise<Buffer> {
    const content = await this.#content(server, file, version);
    if (content) return content;
    const when = version === undefined ? "has" : `had, at version ${version},`;
    throw new Refusal("not_found", `${server.name} ${when} no file ${file.path}.`);
  }
}
