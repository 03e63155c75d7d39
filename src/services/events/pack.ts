import type { Attachment } from "../../discord/message.ts";
import { formatRemark, readSettings } from "../../formats/settings/load.ts";
import { storable, suggest } from "../../formats/text.ts";
import type { TomlTable } from "../../formats/toml/parse.ts";
import { formatKey, formatValue } from "../../formats/toml/stringify.ts";
import { type EventDefinition, eventSchema } from "./definition.ts";
import { flowProblems, type Problem, textProblems } from "./lint.ts";
import { eventId, type Script, type Texts } from "./script.ts";

/** Events that belong together, from a folder or from an add-on. */
export interface EventPack {
  readonly name: string;
  /** By name: an event's TOML, or the same keys as an object. */
  readonly events: Readonly<Record<string, string | TomlTable>>;
  /** By language, and then by full key. */
  readonly texts: Texts;
  /** By file name: an event's id in lower case, with .png, .jpg, .gif or .webp. */
  readonly pictures?: Readonly<Record<string, Buffer>> | undefined;
}

export interface PoolEvent extends Pick<EventDefinition, "servers" | "open" | "allowed"> {
  readonly script: Script;
  readonly picture: Attachment | undefined;
}

export interface Compiled {
  readonly events: readonly PoolEvent[];
  readonly problems: readonly Problem[];
}

/** What the events' references are checked against. */
export interface Known {
  readonly servers: readonly string[];
  readonly items: ReadonlySet<string>;
}

export const PICTURE_NAME: RegExp = /^(.+)\.(png|jpe?g|gif|webp)$/i;
const PICTURE_BYTES = /^(\x89PNG|\xff\xd8\xff|GIF8|RIFF)/;

function asToml(source: string | TomlTable): string {
  if (typeof source === "string") return source;
  return Object.entries(source)
    .map(([key, value]) => `${formatKey(key)} = ${formatValue(value)}\n`)
    .join("");
}

function scriptOf(id: string, { dialogue, allowed, pages }: EventDefinition, texts: Texts): Script {
  const own = (all: Readonly<Record<string, string>>): Record<string, string> =>
    Object.fromEntries(
      Object.entries(all).flatMap(([key, text]) =>
        key.startsWith(`${id}.`) ? [[storable(key.slice(id.length + 1)), storable(text.trim())]] : [],
      ),
    );
  return {
    ...{ id, dialogue, roles: allowed.roles },
    texts: Object.fromEntries(Object.entries(texts).map(([code, all]) => [code.toLowerCase(), own(all)])),
    pages: Object.fromEntries(
      Array.from(pages, ([page, { options, ...outcomes }]) => [
        page,
        {
          ...outcomes,
          options: Array.from(options, ([name, { next = name, costs }]) => ({ name, next, costs })),
        },
      ]),
    ),
  };
}

function pictureOf(id: string, { pictures = {} }: EventPack): Attachment | undefined {
  for (const [name, data] of Object.entries(pictures)) {
    const [, stem, extension] = PICTURE_NAME.exec(name.toLowerCase()) ?? [];
    if (stem === id.toLowerCase()) return { name: `event.${extension}`, data };
  }
  return undefined;
}

function settingProblems(
  { script, picture }: PoolEvent,
  definition: EventDefinition,
  known: Known,
): Problem[] {
  const { kind, dialogue, servers, open, allowed } = definition;
  const { minPlayers, maxPlayers = minPlayers, fromDay = 1, untilDay = fromDay } = allowed;
  const stacks = Object.values(script.pages).flatMap(({ items, options }) => [
    ...items,
    ...options.flatMap(({ costs }) => costs),
  ]);
  const texts = [
    kind === "featured" && !picture && `its picture, pictures/${script.id.toLowerCase()}.png, is missing.`,
    picture &&
      !PICTURE_BYTES.test(picture.data.toString("latin1", 0, 4)) &&
      "its picture is not PNG, JPEG, GIF or WebP.",
    kind === "featured" && dialogue.length === 0 && "a featured event needs dialogue.",
    open === 0 && "open must be longer than 0.",
    (maxPlayers < minPlayers || untilDay < fromDay) && "its conditions can never all hold.",
    ...servers.map(
      (id) => !known.servers.includes(id) && `there is no server "${id}". ${suggest(id, known.servers)}`,
    ),
    ...[...new Set(stacks.map(({ shortName }) => shortName))].map(
      (name) =>
        !known.items.has(name) && `"${name}" is not in the item list. Use /items import or items.extraNames.`,
    ),
  ];
  return texts.flatMap((text) => (text ? { text } : []));
}

function compileEvent(pack: EventPack, name: string, source: string | TomlTable, known: Known): Compiled {
  const { value, invalid, warnings } = readSettings(eventSchema, asToml(source), `${pack.name}/${name}`);
  const remarks: Problem[] = [
    ...invalid.map((remark) => ({ text: formatRemark(remark) })),
    ...warnings.map((remark) => ({ text: formatRemark(remark), warning: true as const })),
  ];
  if (!value) return { events: [], problems: remarks };
  const id = eventId(pack.name, name);
  const { servers, open, allowed } = value;
  const event = {
    servers,
    open,
    allowed,
    script: scriptOf(id, value, pack.texts),
    picture: pictureOf(id, pack),
  };
  const found = [
    ...flowProblems(event.script),
    ...textProblems(event.script),
    ...settingProblems(event, value, known),
  ];
  return {
    events: found.every(({ warning }) => warning) ? [event] : [],
    problems: [...remarks, ...found.map((problem) => ({ ...problem, text: `${id}: ${problem.text}` }))],
  };
}

/** An event with a fault is left out, and costs the others nothing. */
export function compilePacks(packs: readonly EventPack[], known: Known): Compiled {
  const events = new Map<string, PoolEvent>();
  const problems: Problem[] = [];
  for (const pack of packs) {
    for (const [name, source] of Object.entries(pack.events)) {
      const compiled = compileEvent(pack, name, source, known);
      problems.push(...compiled.problems);
      for (const event of compiled.events) {
        const { id } = event.script;
        if (events.has(id)) problems.push({ text: `${pack.name}/${name}: another event has the id ${id}.` });
        else events.set(id, event);
      }
    }
  }
  return { events: [...events.values()], problems };
}
