import type { Actor } from "../core/actor.ts";
import { Refusal, tolerate } from "../core/refusal.ts";
import type { Message, Row } from "../discord/message.ts";
import { phrase } from "../messages/words.ts";
import type { Services } from "../services/index.ts";
import {
  type Action,
  action,
  type Call,
  type Command,
  type Leaf,
  leavesOf,
  type Press,
  type Reply,
} from "./command.ts";
import type { RawOptions } from "./option.ts";
import { parseArgs } from "./parse.ts";
import { type Prompts, pageButtons, type Question } from "./prompts.ts";

export interface Pressed {
  readonly customId: string;
  readonly values?: readonly string[] | undefined;
  readonly fields?: Readonly<Record<string, string>> | undefined;
}

export function splitId(customId: string): [name: string, value: string] {
  const [name = "", ...value] = customId.split(":");
  return [name, value.join(":")];
}

/** Runs the handlers of commands and actions, with the previews and pages that any of them can have. */
export class Runner {
  readonly #leaves: ReadonlyMap<string, Leaf>;
  readonly #actions: ReadonlyMap<string, Action>;

  constructor(
    commands: readonly Command[],
    actions: readonly Action[],
    private readonly deps: { readonly services: Services; readonly prompts: Prompts },
  ) {
    this.#leaves = new Map(leavesOf(commands));
    this.#actions = new Map([...this.#buttons(), ...actions].map((each) => [each.name, each]));
  }

  find(path: string): Leaf | undefined {
    return this.#leaves.get(path);
  }

  actionOf(customId: string): Action | undefined {
    return this.#actions.get(splitId(customId)[0]);
  }

  async run(
    actor: Actor,
    path: string,
    options: RawOptions,
    { pagesId, next }: { pagesId?: string; next?: string | undefined } = {},
  ): Promise<Reply> {
    const { services, prompts } = this.deps;
    const leaf = await this.#allowed(actor, path);
    const args = parseArgs(path, leaf, options);
    const page = typeof args.page === "number" ? args.page : 1;
    const call = { actor, args, page, memory: prompts.memoryOf(actor), ask: this.#asker(actor) };
    if ("preview" in leaf) {
      const { message, plan } = await leaf.preview(call, services);
      return { ...message, components: [await this.#confirmButtons(actor, path, { plan, next })] };
    }
    const reply = await leaf.run(call, services);
    if (!reply.page || reply.page.count === 1) return reply;
    const [id, words] = await Promise.all([
      pagesId ?? prompts.storePages(actor, path, options),
      services.callers.wordsFor(actor),
    ]);
    const buttons = pageButtons(id, reply.page, words);
    return { ...reply, components: [...(reply.components ?? []), buttons] };
  }

  async press(
    actor: Actor,
    { customId, values = [], fields = {} }: Pressed,
    after?: Message,
  ): Promise<Reply> {
    const { services, prompts } = this.deps;
    const found = await this.#allowedAction(actor, customId);
    const press: Press = {
      ...{ actor, values, fields, after },
      value: splitId(customId)[1],
      memory: prompts.memoryOf(actor),
      invoke: (path, options, next) => this.run(actor, path, options, { next }),
      ask: (plan, next) => this.#asker(actor)(found.name, plan, next),
    };
    return found.run(press, services);
  }

  /** A colon marks the name as an action's, since no command's path holds one. */
  #asker(actor: Actor): Call["ask"] {
    return (name, plan, next) => this.#confirmButtons(actor, `${name}:`, { plan, next });
  }

  async #confirmButtons(actor: Actor, asker: string, question: Question): Promise<Row> {
    const { prompts, services } = this.deps;
    return prompts.confirmButtons(actor, asker, question, await services.callers.wordsFor(actor));
  }

  /** These are open to all, because each checks the permission of the command that it belongs to. */
  #buttons(): Action[] {
    const { prompts, services } = this.deps;
    const shared = { permission: "public", updates: true } as const;
    return [
      action({
        ...shared,
        name: "confirm",
        run: async ({ actor, value }) => {
          const prompt = await prompts.find(value);
          const asker = await (prompt.command.endsWith(":")
            ? this.#allowedAction(actor, prompt.command)
            : this.#allowed(actor, prompt.command));
          if (!("confirm" in asker && asker.confirm))
            throw new Refusal("expired", "This has nothing to confirm.");
          await prompts.answer(prompt, actor);
          const { plan, next } = prompt.payload as Question;
          return this.#follow(actor, next, await asker.confirm({ actor, plan }, services));
        },
      }),
      action({
        ...shared,
        name: "cancel",
        run: async ({ actor, value }) => {
          const prompt = await prompts.find(value);
          const { next } = prompt.payload as Question;
          const words = await services.callers.wordsFor(actor);
          // A Confirm that was refused leaves its preview standing, and this is the only way on from there.
          if (next !== undefined && prompt.answeredAt && prompt.actorId === actor.id)
            return this.#follow(actor, next, { content: words("promptAnswered") });
          await prompts.answer(prompt, actor);
          return this.#follow(actor, next, { content: words("promptCancelled") });
        },
      }),
      action({
        ...shared,
        name: "page",
        effect: "reads",
        run: async ({ actor, value }) => {
          const [pagesId = "", page = ""] = value.split(":");
          const { command, payload } = await prompts.find(pagesId);
          if (!("paged" in (this.find(command) ?? {}))) throw new Refusal("expired", "This has no pages.");
          return this.run(actor, command, { ...(payload as RawOptions), page }, { pagesId });
        },
      }),
    ];
  }

  /** What was confirmed has been done, and is reported so even if what follows it is refused. */
  async #follow(actor: Actor, next: string | undefined, result: Message): Promise<Reply> {
    if (next === undefined) return result;
    return (await this.press(actor, { customId: next }, result).catch(tolerate())) ?? result;
  }

  async #allowed(actor: Actor, path: string): Promise<Leaf> {
    const leaf = this.find(path);
    if (!leaf)
      throw new Refusal("not_found", `There is no command /${path} in this version of Garrison. See /help.`);
    await this.deps.services.access.require(actor, leaf.permission, undefined, `/${path}`);
    return leaf;
  }

  async #allowedAction(actor: Actor, customId: string): Promise<Action> {
    const found = this.actionOf(customId);
    if (!found) throw new Refusal("expired", phrase("buttonRetired"));
    await this.deps.services.access.require(actor, found.permission, undefined, `button ${found.name}`);
    return found;
  }
}
