import type { Actor } from "../core/actor.ts";
import type { Page } from "../core/page.ts";
import type { Guard } from "../core/permissions.ts";
import type { Form } from "../discord/components.ts";
import type { Message, Row } from "../discord/message.ts";
import { ENGLISH } from "../messages/catalogue.ts";
import { english, named } from "../messages/words.ts";
import type { Services } from "../services/index.ts";
import { type Option, option, type RawOptions } from "./option.ts";

export interface Reply extends Message {
  /** From a paged command: which page this is. The dispatcher adds the buttons. */
  readonly page?: Pick<Page<unknown>, "number" | "count">;
  /** From a handler whose effect is `asks`. Its `custom_id` names the action that receives the answers. */
  readonly modal?: Form;
}

/**
 * `reads` answers directly if it is quick, and may be repeated. `changes` is acknowledged before anything is
 * done, and is done once however often it arrives. `asks` opens a form, which cannot follow an acknowledgement.
 */
export type Effect = "reads" | "changes" | "asks";

export type Options = Readonly<Record<string, Option<unknown>>>;
export type Args<Given> = {
  readonly [Name in keyof Given]: Given[Name] extends Option<infer Value> ? Value : never;
};

/** For state that does not fit in a button's 100 characters. It must be JSON, and is kept for 30 days. */
export interface Memory {
  /** Returns an id of 16 characters, which is the same for the same state. */
  keep(state: unknown): Promise<string>;
  /** Refuses if the state has expired or is another person's. */
  recall<State>(id: string): Promise<State>;
}

export interface Call<Given = Options> {
  readonly actor: Actor;
  readonly args: Args<Given>;
  /** The page that a paged command is asked for. */
  readonly page: number;
  readonly memory: Memory;
  /** As `Press.ask`, for a command that needs a preview only sometimes. The plan goes to the named action. */
  ask(action: string, plan: unknown, next?: string): Promise<Row>;
}

interface Described<Given> {
  readonly name: string;
  readonly description: string;
  /** Checked before the handler runs. The service checks again, for the server in question. */
  readonly permission: Guard;
  readonly options: Given;
  /** Only the caller sees the reply. That is always so for staff commands. */
  readonly private?: true;
}

export interface PlainCommand<Given = Options> extends Described<Given> {
  /** The default is `changes`. */
  readonly effect?: Effect;
  readonly paged?: true;
  run(call: Call<Given>, services: Services): Promise<Reply>;
}

export interface PreviewedCommand<Given = Options, Plan = unknown> extends Described<Given> {
  /** Says exactly what will happen, and changes nothing. The plan must be JSON, and is stored until the answer. */
  preview(call: Call<Given>, services: Services): Promise<{ readonly message: Message; readonly plan: Plan }>;
  confirm(call: { readonly actor: Actor; readonly plan: Plan }, services: Services): Promise<Message>;
}

export type Leaf = PlainCommand | PreviewedCommand;

export interface Group {
  readonly name: string;
  readonly description: string;
  readonly subcommands: readonly Command[];
}

export type Command = Leaf | Group;

export interface Press {
  readonly actor: Actor;
  /** What the button or form was made with. */
  readonly value: string;
  /** What was picked in a select. */
  readonly values: readonly string[];
  /** What was entered in a form. */
  readonly fields: Readonly<Record<string, string>>;
  readonly memory: Memory;
  /** When this action runs as the `next` of a preview: how the preview ended. */
  readonly after: Message | undefined;
  /**
   * Runs a command as the same person, with its checks, its preview and its pages. `next` is the custom id of an
   * action whose reply is shown once the preview has been answered.
   */
  invoke(path: string, options: RawOptions, next?: string): Promise<Reply>;
  /** Confirm and Cancel for a preview of this action's own. The plan must be JSON, and goes to its `confirm`. */
  ask(plan: unknown, next?: string): Promise<Row>;
}

/** What a button, select or form does. It keeps no state in memory, so it works after a restart. */
export interface Action {
  readonly name: string;
  readonly permission: Guard;
  readonly effect?: Effect;
  /** The reply replaces the message that was pressed. Otherwise it is a new one that only the presser sees. */
  readonly updates?: true;
  run(press: Press, services: Services): Promise<Reply>;
  confirm?: PreviewedCommand["confirm"];
}

const PAGE = option.integer(ENGLISH.aboutOptionPage, { min: 1, max: 1_000_000 }).optional();

export function command<Given extends Options>(spec: PlainCommand<Given>): PlainCommand {
  const plain: PlainCommand<Options> = spec as PlainCommand<Given> & PlainCommand;
  return spec.paged ? { ...plain, options: { ...spec.options, page: PAGE } } : plain;
}

/** A command that is destructive, and so is previewed with Confirm and Cancel. */
export function previewed<Given extends Options, Plan>(
  spec: PreviewedCommand<Given, Plan>,
): PreviewedCommand {
  return spec as PreviewedCommand<Given, Plan> & PreviewedCommand;
}

export function group(spec: Group): Group {
  return spec;
}

export function action(spec: Action): Action {
  return spec;
}

/** Every command that can be run, under the words that run it, such as `restart now`. */
export function leavesOf(commands: readonly Command[], prefix = ""): [path: string, leaf: Leaf][] {
  return commands.flatMap((each): [string, Leaf][] =>
    "subcommands" in each
      ? leavesOf(each.subcommands, `${prefix}${each.name} `)
      : [[prefix + each.name, each]],
  );
}

/** `/restart now [server] [in]`. */
export function usageOf(path: string, { options }: Leaf, words = english): string {
  const names = Object.entries(options).map(([name, { required }]) =>
    required ? named(name, words) : `[${named(name, words)}]`,
  );
  return [`/${named(path, words)}`, ...names].join(" ");
}
