import type { Actor } from "../core/actor.ts";
import { Emitter } from "../core/emitter.ts";
import { reportUnexpected, unexpected } from "../core/errors.ts";
import type { Logger } from "../core/logger.ts";
import { isRefusal, Refusal, type RefusalCode } from "../core/refusal.ts";
import type { Secrets } from "../core/secrets.ts";
import { isOutage } from "../db/database.ts";
import { literal } from "../discord/markdown.ts";
import { mapText } from "../discord/message.ts";
import { truncate } from "../formats/text.ts";
import type { Messages } from "../messages/messages.ts";
import { english, phrase } from "../messages/words.ts";
import type { Audit } from "../services/audit/audit.ts";
import type { Services } from "../services/index.ts";
import type { Action, Command, Effect, Reply } from "./command.ts";
import type { RawOptions, Suggestion } from "./option.ts";
import type { Invocation } from "./parse.ts";
import type { Prompts } from "./prompts.ts";
import { type Pressed, Runner, splitId } from "./runner.ts";

export type { Pressed };

/** `id` is unique to the request, and the same in a repeat of it. */
export type Request = { readonly id: string; readonly actor: Actor } & (Invocation | Pressed);

export interface Outcome {
  readonly reply: Reply;
  /** Set if the reply is a no. */
  readonly error?: { readonly code: RefusalCode | "internal"; readonly message: string };
}

/** How Discord must be answered, which has to be known before the handler runs. */
export interface Manner {
  readonly effect: Effect;
  readonly private: boolean;
  readonly updates: boolean;
}

export interface Catalogue {
  readonly commands: readonly Command[];
  readonly actions: readonly Action[];
}

interface DispatcherDeps {
  readonly services: Services;
  readonly prompts: Prompts;
  readonly audit: Audit;
  readonly messages: Messages;
  readonly secrets: Secrets;
  readonly log: Logger;
}

/** The one way in for Discord, the terminal and HTTP. It never throws: a failure is an outcome too. */
export class Dispatcher {
  readonly events: Emitter<{
    handled: { readonly name: string; readonly code: string; readonly ms: number };
  }>;
  readonly commands: readonly Command[];
  readonly #runner: Runner;

  constructor(
    { commands, actions }: Catalogue,
    private readonly deps: DispatcherDeps,
  ) {
    this.events = new Emitter(deps.log);
    this.commands = commands;
    this.#runner = new Runner(commands, actions, deps);
  }

  mannerOf(request: Request): Manner {
    if ("customId" in request) {
      const found = this.#runner.actionOf(request.customId);
      return {
        effect: found ? (found.effect ?? "changes") : "reads",
        private: true,
        updates: found?.updates === true,
      };
    }
    const leaf = this.#runner.find(request.path);
    const effect = leaf && "run" in leaf ? (leaf.effect ?? "changes") : "reads";
    return { effect, private: leaf?.permission !== "public" || leaf.private === true, updates: false };
  }

  async dispatch(request: Request): Promise<Outcome> {
    const { prompts, secrets } = this.deps;
    const began = performance.now();
    const name = "customId" in request ? splitId(request.customId)[0] : `/${request.path}`;
    let outcome: Outcome;
    try {
      if (this.mannerOf(request).effect === "changes") await prompts.claimRequest(request.id);
      const reply = await ("customId" in request
        ? this.#runner.press(request.actor, request)
        : this.#runner.run(request.actor, request.path, request.options));
      outcome = { reply: mapText(reply, (text) => secrets.redact(text)) };
    } catch (error) {
      outcome = await this.failure(request.actor, name, error);
    }
    this.events.emit("handled", { name, code: outcome.error?.code ?? "ok", ms: performance.now() - began });
    return outcome;
  }

  /** Words an error for the caller. Only a refusal's own text is ever shown. */
  async failure(actor: Actor, action: string, thrown: unknown): Promise<Outcome> {
    const { audit, messages, services, secrets, log } = this.deps;
    if (isRefusal(thrown) && thrown.code !== "duplicate") await audit.refused({ actor, action }, thrown);
    const away = isOutage(thrown);
    const known = away ? new Refusal("unavailable", phrase("databaseAway")) : thrown;
    // Without the database, the member's own choice of language cannot be looked up.
    const own = away ? undefined : await services.callers.wordsFor(actor).catch(() => undefined);
    const words = own ?? messages.wordsFor();
    if (!isRefusal(known)) {
      const said = unexpected(log, thrown, action);
      return {
        error: { code: "internal", message: said(english) },
        reply: { content: literal(said(words)) },
      };
    }
    const text = known.wordedBy(words, services.access.isStaff(actor) ? "staff" : "member");
    return {
      error: { code: known.code, message: secrets.redact(known.message) },
      reply: { content: literal(secrets.redact(text)) },
    };
  }

  /** Suggestions reveal data, so a caller who may not run the command gets none. */
  async complete(actor: Actor, path: string, focused: string, options: RawOptions): Promise<Suggestion[]> {
    const { services, secrets, log } = this.deps;
    const leaf = this.#runner.find(path);
    if (!leaf || !services.access.can(actor, leaf.permission)) return [];
    try {
      const typing = { actor, guard: leaf.permission, typed: String(options[focused] ?? ""), options };
      const found = (await leaf.options[focused]?.complete?.(typing, services)) ?? [];
      return found
        .filter(({ name, value }) => name.trim() !== "" && value.length <= 100)
        .slice(0, 25)
        .map(({ name, value }) => ({ name: truncate(secrets.redact(name), 100), value }));
    } catch (error) {
      if (!isRefusal(error)) reportUnexpected(log, error, `Completing /${path}`);
      return [];
    }
  }
}
