import type { Actor } from "../../core/actor.ts";
import { Refusal, tolerate } from "../../core/refusal.ts";
import { JsonDocument } from "../../formats/json/document.ts";
import { appending } from "../../formats/json/edits.ts";
import { findKey, follow } from "../../formats/json/keys.ts";
import type { JsonNode } from "../../formats/json/node.ts";
import { stringFor } from "../../formats/json/values.ts";
import { type PlaceholderFault, placeholderFaults } from "../../formats/placeholders.ts";
import { plural } from "../../formats/text.ts";
import type { Access } from "../access/access.ts";
import type { FileRef, JsonFiles, Proposal } from "./json-files.ts";
import { namesIn, pickName, type Site, siteOf } from "./site.ts";

export interface LangQuery {
  readonly plugin: string;
  /** The default is that of the original. */
  readonly language?: string | undefined;
  readonly server?: string | undefined;
}

/** A plugin's messages in one language, beside those that they translate. */
export interface Translation {
  readonly file: FileRef;
  readonly language: string;
  /** English, if the plugin has it. */
  readonly originalLanguage: string;
  /** Empty if there is no file yet. */
  readonly own: JsonNode;
  readonly original: JsonNode;
}

export interface Review {
  readonly language: string;
  readonly messages: number;
  readonly missing: readonly string[];
  readonly faults: readonly (PlaceholderFault & { readonly key: string })[];
}

interface Found extends Pick<Translation, "language" | "originalLanguage"> {
  readonly site: Site;
  readonly plugin: string;
  /** The languages in which it has a file. */
  readonly present: readonly string[];
}

/** The codes that the game's clients report. */
export const LANGUAGES: readonly string[] =
  "af ar ca cs da de el en en-pt es-ES fi fr he hu it ja ko nl no pl pt-BR pt-PT ro ru sr sv tr uk vi zh-CN zh-TW".split(
    " ",
  );

function fileOf({ site: { server, folders }, plugin }: Found, language: string): FileRef {
  return { kind: "lang", server: server.id, path: `${folders.lang}/${language}/${plugin}.json`, plugin };
}

function messagesOf(root: JsonNode): Map<string, JsonNode> {
  return new Map(Array.from(root.children(), (node) => [String(node.key), node]));
}

function reviewOf({ language, own, original }: Translation): Review {
  const [given, wanted] = [messagesOf(own), messagesOf(original)];
  const faults = [...wanted].flatMap(([key, { text }]) =>
    placeholderFaults(given.get(key)?.text ?? text, text).map((fault) => ({ ...fault, key })),
  );
  return {
    language,
    messages: given.size,
    missing: [...wanted.keys()].filter((key) => !given.has(key)),
    faults,
  };
}

function pickLanguage(typed: string, present: readonly string[]): string {
  const regional = LANGUAGES.filter((code) => code.startsWith(`${typed.toLowerCase()}-`));
  const known = [...new Set([...present, ...LANGUAGES])];
  if (regional.length > 0 && !known.includes(typed.toLowerCase()))
    throw new Refusal("invalid_input", `The game calls that language ${regional.join(" or ")}.`);
  return pickName(typed.replace("_", "-"), known, "The game has no language");
}

/** Plugins' messages, which are a file for each language. */
export class LangFiles {
  constructor(private readonly deps: { readonly access: Access; readonly jsonFiles: JsonFiles }) {}

  /** The plugins that have messages. */
  async names(actor: Actor, server: string | undefined): Promise<string[]> {
    return [...(await this.#languagesByPlugin(await this.#site(actor, server))).keys()].sort();
  }

  /** Reads nothing, so it also finds a file that is broken or gone. */
  async locate(actor: Actor, query: LangQuery): Promise<FileRef> {
    const found = await this.#find(actor, query);
    return fileOf(found, found.language);
  }

  async open(actor: Actor, query: LangQuery): Promise<Translation> {
    const found = await this.#find(actor, query);
    return this.#translation(actor, found, found.language);
  }

  /** Of each language that the plugin has, or of the one that is named. */
  async review(actor: Actor, query: LangQuery): Promise<{ plugin: string; reviews: Review[] }> {
    const found = await this.#find(actor, query);
    const languages = query.language === undefined ? found.present : [found.language];
    const opened = languages.map((language) => this.#translation(actor, found, language));
    return { plugin: found.plugin, reviews: (await Promise.all(opened)).map(reviewOf) };
  }

  /** A placeholder that would break the message is refused unless it is forced. */
  async planSet(
    actor: Actor,
    query: LangQuery & { readonly key: string; readonly text: string; readonly force?: boolean | undefined },
  ): Promise<Proposal & { readonly faults: readonly PlaceholderFault[] }> {
    const { file, own, original } = await this.open(actor, query);
    const { path } = findKey(follow(own, query.key).rest === undefined ? own : original, query.key);
    const json = stringFor(query.text);
    const faults = placeholderFaults(JSON.parse(json), (original.at(path) ?? own.at(path))?.text ?? "");
    const breaking = faults.find(({ effect }) => effect === "breaks");
    if (breaking && !query.force)
      throw new Refusal("invalid_input", `The message ${breaking.text}. Add force:true if that is meant.`);
    return { ...(await this.deps.jsonFiles.planValue(actor, file, path, json)), faults };
  }

  /** Copies the original's text for each key that is missing, and touches no other. */
  async planFill(actor: Actor, query: LangQuery): Promise<Proposal> {
    const translation = await this.open(actor, query);
    const { file, original, originalLanguage } = translation;
    const { missing } = reviewOf(translation);
    if (missing.length === 0) throw new Refusal("conflict", `${file.path} lacks no message.`);
    const wanted = messagesOf(original);
    const note = `Filled ${plural(missing.length, "message")} from ${originalLanguage}`;
    return this.deps.jsonFiles.planFile(
      actor,
      file,
      note,
      (present = JsonDocument.parse("{}", file.path)) => {
        const given = messagesOf(present.root);
        const members = [...wanted].flatMap(([key, { raw }]) => (given.has(key) ? [] : { key, json: raw }));
        return present.with([appending(present.root, members)]);
      },
    );
  }

  /** A plugin writes its own text for whatever is missing when it loads, so a reset takes away. */
  async planReset(actor: Actor, query: LangQuery & { readonly key?: string | undefined }): Promise<Proposal> {
    const { jsonFiles } = this.deps;
    const file = await this.locate(actor, query);
    return query.key === undefined
      ? jsonFiles.planFile(actor, file, "Reset to the default", () => undefined)
      : jsonFiles.planRemoval(actor, file, query.key);
  }

  async #translation(actor: Actor, found: Found, language: string): Promise<Translation> {
    const { originalLanguage } = found;
    const read = async (file: FileRef): Promise<JsonNode> => {
      const document = await this.deps.jsonFiles.read(actor, file).catch(tolerate("not_found"));
      const { root } = document ?? JsonDocument.parse("{}", file.path);
      if (root.kind === "object") return root;
      throw new Refusal("invalid_input", `${file.path} is not an object of messages.`);
    };
    const file = fileOf(found, language);
    const [own, original] = [await read(file), await read(fileOf(found, originalLanguage))];
    return { file, language, originalLanguage, own, original };
  }

  async #find(actor: Actor, query: LangQuery): Promise<Found> {
    const site = await this.#site(actor, query.server);
    const languages = await this.#languagesByPlugin(site);
    const plugin = pickName(query.plugin, [...languages.keys()], `${site.server.name} has no messages for`);
    const present = languages.get(plugin) ?? [];
    const originalLanguage = present.includes("en") ? "en" : (present[0] ?? "en");
    const language = query.language === undefined ? originalLanguage : pickLanguage(query.language, present);
    return { site, plugin, present, originalLanguage, language };
  }

  async #languagesByPlugin({ files, folders }: Site): Promise<Map<string, string[]>> {
    const languages = new Map<string, string[]>();
    for (const { name, kind } of await files.list(folders.lang))
      for (const plugin of kind === "folder" ? await namesIn(files, `${folders.lang}/${name}`, ".json") : [])
        languages.set(plugin, [...(languages.get(plugin) ?? []), name]);
    return languages;
  }

  async #site(actor: Actor, server: string | undefined): Promise<Site> {
    return siteOf(await this.deps.access.pick(actor, "lang.view", server));
  }
}
