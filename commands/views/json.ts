import { posix } from "node:path";
import { promisify } from "node:util";
import { gzip } from "node:zlib";
import type { Actor } from "../../src/core/actor.ts";
import { LIMITS } from "../../src/discord/limits.ts";
import { code, codeBlock, inline, stamp, who } from "../../src/discord/markdown.ts";
import { COLORS, type Message } from "../../src/discord/message.ts";
import type { Reply } from "../../src/dispatch/command.ts";
import type { Difference } from "../../src/formats/json/differences.ts";
import { dotted } from "../../src/formats/json/keys.ts";
import { shown } from "../../src/formats/json/masking.ts";
import type { JsonNode, JsonPath } from "../../src/formats/json/node.ts";
import { typeOf, vectorOf } from "../../src/formats/json/values.ts";
import { formatBytes } from "../../src/formats/size.ts";
import { plural, singleLine, truncate } from "../../src/formats/text.ts";
import type { Services } from "../../src/services/index.ts";
import type { FileVersion } from "../../src/services/plugin-files/history.ts";
import type { FilePlan, FileRef, Proposal } from "../../src/services/plugin-files/json-files.ts";
import { listPage } from "./lists.ts";
import { previewOf } from "./preview.ts";

const MOST_DIFFERENCES = 2000;

/** A message such as "WrongPassword" is about a secret without being one, so there only the text counts. */
function maskedAs({ kind }: FileRef, path: JsonPath): JsonPath {
  return kind === "lang" ? [] : path;
}

/** A value in full, or the members of a list or an object a page at a time. */
export function valueView(file: FileRef, server: string, node: JsonNode, page: number): Reply {
  const title = inline(node.parent ? truncate(dotted(node.path), 120) : file.path);
  if (node.isContainer && !vectorOf(node)) {
    const lineOf = (child: JsonNode): string =>
      `${code(truncate(String(child.key), 110))}: ${code(shown(child, 150, maskedAs(file, child.path)))}`;
    const items = [...node.children()];
    const footer = `${plural(items.length, node.kind === "list" ? "item" : "key")} on ${server}`;
    return listPage({ title, items, lineOf, empty: "It is empty.", footer }, page);
  }
  const description = codeBlock(shown(node, 2000, maskedAs(file, node.path)), "json");
  const footer = { text: `It holds ${typeOf(node)}, in ${file.path} on ${server}.` };
  return { embeds: [{ title, description, footer, color: COLORS.neutral }] };
}

function firstOf(differences: Iterable<Difference>): { some: Difference[]; more: string } {
  const some: Difference[] = [];
  for (const difference of differences) {
    if (some.length === MOST_DIFFERENCES)
      return { some, more: ` Only the first ${plural(some.length, "difference")} are shown.` };
    some.push(difference);
  }
  return { some, more: "" };
}

function diffLines(file: FileRef, { path, before, after }: Difference, longest: number): string[] {
  const key = truncate(singleLine(dotted(path)), 120) || "(the whole file)";
  const side = (sign: string, node: JsonNode | undefined): string[] =>
    node ? [`${sign} ${key}: ${shown(node, longest, maskedAs(file, path))}`] : [];
  return [...side("-", before), ...side("+", after)];
}

export function diffView(
  title: string,
  file: FileRef,
  differences: Iterable<Difference>,
  page: number,
): Reply {
  const { some, more } = firstOf(differences);
  const lineOf = (difference: Difference): string =>
    codeBlock(diffLines(file, difference, 190).join("\n"), "diff");
  const footer = `${plural(some.length, "difference")}.${more}`;
  return listPage(
    { title: inline(title), items: some, lineOf, empty: "They hold the same values.", footer, perPage: 6 },
    page,
  );
}

/** What a previewed command returns for a change to a file. */
export function proposalView(
  { server, plan, differences }: Proposal,
  remark = "",
): { message: Message; plan: FilePlan } {
  const { file } = plan;
  const { some, more } = firstOf(differences);
  const notes = [
    file.plugin && `If ${inline(file.plugin)} is running, it is unloaded meanwhile.`,
    more.trim(),
    remark,
  ];
  const question = `Change ${truncate(file.path, 120)} on ${server.name}?`;
  const lines = some.flatMap((difference) => diffLines(file, difference, some.length === 1 ? 600 : 200));
  return { message: previewOf(question, notes, { lines, fileName: "changes.diff" }), plan };
}

/** What Confirm does under every such preview. */
export async function applyFilePlan(
  { actor, plan }: { actor: Actor; plan: FilePlan },
  { jsonFiles }: Services,
): Promise<Message> {
  const { server, file, version, reloaded } = await jsonFiles.apply(actor, plan);
  const plugin = inline(file.plugin ?? "");
  const check = reloaded
    ? ` ${plugin} is running with it.`
    : plugin && ` ${plugin} is not running, so it has not checked that.`;
  return {
    content: `Changed ${code(file.path)} on **${inline(server.name)}**. It is version ${version} in its history.${check}`,
  };
}

export function historyView(subject: string, versions: readonly FileVersion[], page: number): Reply {
  const lineOf = ({ number, at, author, note, size }: FileVersion): string =>
    `**${number}** ${stamp(at)} ${inline(truncate(note, 90))}${author ? `, by ${who(author)}` : ""} (${formatBytes(size)})`;
  return listPage(
    {
      title: `${plural(versions.length, "version")} of ${inline(subject)}`,
      items: versions,
      lineOf,
      empty: "Garrison has kept none yet.",
    },
    page,
  );
}

/** One that Discord would not take is compressed. */
export async function exportView({ path }: FileRef, data: Buffer, remark = ""): Promise<Message> {
  const name = posix.basename(path).replace(/\.data$/i, "$&.txt");
  const file =
    data.length <= LIMITS.fileBytes
      ? { name, data }
      : { name: `${name}.gz`, data: await promisify(gzip)(data) };
  return { content: `${code(path)}, with any secret masked.${remark}`, files: [file] };
}
