import type { Actor } from "../../core/actor.ts";
import { tolerate } from "../../core/refusal.ts";
import { JsonDocument, spliced } from "../../formats/json/document.ts";
import { appending, removing } from "../../formats/json/edits.ts";
import { dotted, follow } from "../../formats/json/keys.ts";
import { isSecret, shown } from "../../formats/json/masking.ts";
import type { JsonNode } from "../../formats/json/node.ts";
import { jsonFor } from "../../formats/json/values.ts";
import type { FilePlan, FileRef, JsonFiles } from "../plugin-files/json-files.ts";
import { type Change, edited, editedList, type ListEdit, type Store, toJson } from "./store.ts";

/** Items are moved as the text that they are, so each keeps its layout, its `1.0` and its 64-bit ids. */
function listText(list: JsonNode, edit: ListEdit): string {
  const items = [...list.children()];
  const change = edit.kind === "add" ? { ...edit, value: toJson(edit.value) } : edit;
  const texts = editedList(
    items.map(({ raw }) => raw),
    change,
  );
  const last = items.at(-1);
  const splices = [
    ...items
      .slice(0, texts.length)
      .map(({ start, end }, index) => ({ start, end, text: texts[index] ?? "" })),
    ...(texts.length > items.length ? [appending(list, [{ json: texts.at(-1) ?? "" }])] : []),
    ...(texts.length < items.length && last ? [removing(last)] : []),
  ];
  const within = splices.map(({ start, end, text }) => ({
    start: start - list.start,
    end: end - list.start,
    text,
  }));
  return spliced(Buffer.from(list.raw), within).toString();
}

function textFor(node: JsonNode | undefined, { entry, edit, inner, fallback }: Change): string {
  if (edit.kind !== "set" && edit.kind !== "reset")
    return node?.kind === "list"
      ? listText(node, edit)
      : toJson(edited(inner.length ? [] : fallback, [], edit));
  const json = toJson(edit.value);
  if (entry.type === "number" && node?.kind === "number") return jsonFor(node, json);
  return entry.type === "slider" && /^-?\d+$/.test(json) ? `${json}.0` : json;
}

/** A JSON file of a server. `JsonFiles` authorises, keeps the history, and reloads the plugin. */
export function jsonStore(jsonFiles: JsonFiles, actor: Actor, locate: () => Promise<FileRef>): Store {
  const open = async (file: FileRef): Promise<JsonNode> =>
    ((await jsonFiles.read(actor, file).catch(tolerate("not_found"))) ?? JsonDocument.parse("{}", file.path))
      .root;
  return {
    guards: { view: "config.view", change: "config.edit" },
    async read() {
      const root = await open(await locate());
      const secrets = new Set(
        [...root.descendants()].flatMap((node) => (isSecret(node) ? toJson(node.path) : [])),
      );
      return {
        root: root.value,
        isSecret: (path) => secrets.has(toJson(path)),
        pathOf(key) {
          const { node, rest } = follow(root, key);
          if (rest === undefined) return node.path;
          return node.kind === "object" ? [...node.path, key.slice(-rest.length)] : [key];
        },
      };
    },
    async propose(change) {
      const { key, inner, edit, entry, fallback } = change;
      const file = await locate();
      const root = await open(file);
      const whole = inner.length > 0 && !root.at(key);
      const path = whole ? key : [...key, ...inner];
      const json = whole ? toJson(edited(fallback, inner, edit)) : textFor(root.at(path), change);
      const { plan, differences } = await jsonFiles.planValue(actor, file, path, json);
      const lines = [...differences].flatMap(({ path: at, before, after }) => [
        dotted(at),
        ...(before && !entry.secret ? [`- ${shown(before, 600, at)}`] : []),
        ...(after && !entry.secret ? [`+ ${shown(after, 600, at)}`] : []),
      ]);
      return { diff: [file.path, ...lines].join("\n"), shown: plan };
    },
    async write(_change, plan) {
      const { file, reloaded } = await jsonFiles.apply(actor, plan as FilePlan);
      if (file.plugin === undefined) return undefined;
      return reloaded
        ? `${file.plugin} was reloaded, and kept it.`
        : `${file.plugin} reads it when it is next loaded.`;
    },
  };
}
