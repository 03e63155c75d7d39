import type { Actor } from "../core/actor.ts";
import { Refusal } from "../core/refusal.ts";
import type { Services } from "../services/index.ts";
import { type Action, action, type Command, type Leaf, leavesOf, type Reply } from "./command.ts";
import type { RawOptions } from "./option.ts";
import { parseArgs } from "./parse.ts";
import { type Prompts, pageButtons } from "./prompts.ts";

/** Runs a command's handler, with the previews and pages that any command can have. */
export class Runner {
  readonly #leaves: ReadonlyMap<string, Leaf>;

  constructor(
    commands: readonly Command[],
    private readonly deps: { readonly services: Services; readonly prompts: Prompts },
  ) {
    this.#leaves = new Map(leavesOf(commands));
  }

  find(path: string): Leaf | undefined {
    return this.#leaves.get(path);
  }

  async run(actor: Actor, path: string, options: RawOptions, pagesId?: string): Promise<Reply> {
    const { services, prompts } = this.deps;
    const leaf = await this.#allowed(actor, path);
    const args = parseArgs(path, leaf, options);
    const call = { actor, args, page: typeof args.page === "number" ? args.page : 1 };
    if ("preview" in leaf) {
      const { message, plan } = await leaf.preview(call, services);
      return { ...message, components: [await prompts.confirmButtons(actor, path, plan)] };
    }
    const reply = await leaf.run(call, services);
    if (!reply.page || reply.page.count === 1) return reply;
    const buttons = pageButtons(pagesId ?? (await prompts.storePages(actor, path, options)), reply.page);
    return { ...reply, components: [...(reply.components ?? []), buttons] };
  }

  /** These are open to all, because each checks the permission of the command that it belongs to. */
  buttons(): Action[] {
    const { prompts, services } = this.deps;
    const shared = { permission: "public", updates: true } as const;
    return [
      action({
        ...shared,
        name: "confirm",
        run: async ({ actor, value }) => {
          const prompt = await prompts.find(value);
          const leaf = await this.#allowed(actor, prompt.command);
          if (!("confirm" in leaf)) throw new Refusal("expired", "This has nothing to confirm.");
          await prompts.answer(prompt, actor);
          return leaf.confirm({ actor, plan: (prompt.payload as { plan: unknown }).plan }, services);
        },
      }),
      action({
        ...shared,
        name: "cancel",
        run: async ({ actor, value }) => {
          await prompts.answer(await prompts.find(value), actor);
          return { content: "Cancelled. Nothing was changed." };
        },
      }),
      action({
        ...shared,
        name: "page",
        effect: "reads",
        run: async ({ actor, value }) => {
          const [id = "", page = ""] = value.split(":");
          const { command, payload } = await prompts.find(id);
          if (!("paged" in (this.find(command) ?? {}))) throw new Refusal("expired", "This has no pages.");
          return this.run(actor, command, { ...(payload as RawOptions), page }, id);
        },
      }),
    ];
  }

  async #allowed(actor: Actor, path: string): Promise<Leaf> {
    const leaf = this.find(path);
    if (!leaf)
      throw new Refusal("not_found", `There is no command /${path} in this version of Garrison. See /help.`);
    await this.deps.services.access.require(actor, leaf.permission, undefined, `/${path}`);
    return leaf;
  }
}
