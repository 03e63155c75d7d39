import { createHash, randomBytes } from "node:crypto";
import { and, eq, isNull, lt } from "drizzle-orm";
import type { Actor } from "../core/actor.ts";
import { type Clock, DAY, later, MINUTE } from "../core/clock.ts";
import { Refusal } from "../core/refusal.ts";
import type { Db } from "../db/database.ts";
import { handledRequests, prompts } from "../db/schema/dispatch.ts";
import { button, type Row, row } from "../discord/message.ts";
import type { Words } from "../messages/words.ts";
import { phrase } from "../messages/words.ts";
import type { Memory } from "./command.ts";

export type Prompt = typeof prompts.$inferSelect;

export interface Question {
  readonly plan: unknown;
  /** The custom id of the action that follows the answer. */
  readonly next?: string | undefined;
}

const STATE = "(state)";

/** After this, what a preview showed may no longer be true. */
const PREVIEW_LIFE = 15 * MINUTE;
const PAGES_LIFE = 30 * DAY;

/** The dispatcher's memory: what its own buttons stand for, and which requests it has seen. */
export class Prompts {
  constructor(private readonly deps: { readonly db: Db; readonly clock: Clock }) {}

  async confirmButtons(actor: Actor, command: string, question: Question, words: Words): Promise<Row> {
    const id = await this.#store(actor, command, question, PREVIEW_LIFE);
    return row(
      button("confirm", id, words("buttonConfirm"), "danger"),
      button("cancel", id, words("buttonCancel")),
    );
  }

  storePages(actor: Actor, command: string, options: unknown): Promise<string> {
    return this.#store(actor, command, options, PAGES_LIFE);
  }

  memoryOf(actor: Actor): Memory {
    const { db, clock } = this.deps;
    return {
      async keep(state) {
        const json = JSON.stringify(state);
        const id = createHash("sha256").update(`${actor.id}:${json}`).digest("base64url").slice(0, 16);
        const expiresAt = later(clock.now(), PAGES_LIFE);
        await db
          .insert(prompts)
          .values({ id, command: STATE, payload: { state }, actorId: actor.id, expiresAt })
          .onConflictDoUpdate({ target: prompts.id, set: { expiresAt } });
        return id;
      },
      recall: async <State>(id: string): Promise<State> => {
        const { command, actorId, payload } = await this.find(id);
        if (command === STATE && actorId === actor.id) return (payload as { state: State }).state;
        throw new Refusal("forbidden", phrase("buttonsForeign"));
      },
    };
  }

  async find(id: string): Promise<Prompt> {
    const { db, clock } = this.deps;
    const [prompt] = /^[\w-]+$/.test(id) ? await db.select().from(prompts).where(eq(prompts.id, id)) : [];
    if (prompt && prompt.expiresAt > clock.now()) return prompt;
    throw new Refusal("expired", phrase("buttonsExpired"));
  }

  /** A preview takes one answer, from the person who asked for it. */
  async answer(prompt: Prompt, actor: Actor): Promise<void> {
    const { db, clock } = this.deps;
    if (prompt.actorId !== actor.id) throw new Refusal("forbidden", phrase("promptForeign"));
    const first = await db
      .update(prompts)
      .set({ answeredAt: clock.now() })
      .where(and(eq(prompts.id, prompt.id), isNull(prompts.answeredAt)))
      .returning();
    if (first.length === 0) throw new Refusal("duplicate", phrase("promptAnswered"));
  }

  async claimRequest(id: string): Promise<void> {
    const { db, clock } = this.deps;
    const first = await db
      .insert(handledRequests)
      .values({ id, at: clock.now() })
      .onConflictDoNothing()
      .returning();
    if (first.length === 0) throw new Refusal("duplicate", "This request has been handled already.");
  }

  async prune(now: Date): Promise<void> {
    await this.deps.db.delete(prompts).where(lt(prompts.expiresAt, now));
    await this.deps.db.delete(handledRequests).where(lt(handledRequests.at, later(now, -7 * DAY)));
  }

  async #store(actor: Actor, command: string, payload: unknown, life: number): Promise<string> {
    const id = randomBytes(12).toString("base64url");
    const expiresAt = later(this.deps.clock.now(), life);
    await this.deps.db.insert(prompts).values({ id, command, payload, actorId: actor.id, expiresAt });
    return id;
  }
}

export function pageButtons(
  promptId: string,
  { number, count }: { number: number; count: number },
  words: Words,
): Row {
  return row(
    { ...button("page", `${promptId}:${number - 1}`, words("buttonPrevious")), disabled: number <= 1 },
    { ...button("page", `${promptId}:${number}`, words("buttonPage", { number, count })), disabled: true },
    { ...button("page", `${promptId}:${number + 1}`, words("buttonNext")), disabled: number >= count },
  );
}
