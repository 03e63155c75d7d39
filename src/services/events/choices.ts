import { and, eq, or } from "drizzle-orm";
import type { Actor } from "../../core/actor.ts";
import type { Clock } from "../../core/clock.ts";
import { Refusal } from "../../core/refusal.ts";
import type { Db } from "../../db/database.ts";
import { eventPlayers, eventRuns } from "../../db/schema/events.ts";
import { inline } from "../../discord/markdown.ts";
import type { Message } from "../../discord/message.ts";
import type { Fleet } from "../../fleet/fleet.ts";
import type { GameServer } from "../../fleet/game-server.ts";
import { listStacks } from "../../games/rust/items/stack.ts";
import type { Messages } from "../../messages/messages.ts";
import { phrase } from "../../messages/words.ts";
import type { ItemRouter, Take } from "../items/router.ts";
import type { PlayerDirectory } from "../players/directory.ts";
import type { MemberPreferences } from "../settings/member-preferences.ts";
import type { Callers } from "../world/callers.ts";
import { type Arrival, needsGame, type Outcomes } from "./outcomes.ts";
import { type EventRun, pageView } from "./page-view.ts";
import { FIRST_PAGE } from "./script.ts";

interface ChoicesDeps {
  readonly db: Db;
  readonly fleet: Fleet;
  readonly clock: Clock;
  readonly messages: Messages;
  readonly callers: Callers;
  readonly players: PlayerDirectory;
  readonly preferences: MemberPreferences;
  readonly items: ItemRouter;
  readonly outcomes: Outcomes;
}

export interface Choice {
  readonly runId: number;
  readonly page: string;
  readonly option: string;
}

type Participant = Pick<Arrival, "run" | "server" | "player"> & { readonly discordId: string };

/** Where the player is now. `arrival` is set if that page has yet to pay. */
interface Turn {
  readonly page: string;
  readonly stale?: true;
  readonly arrival?: Arrival | undefined;
}

/** Takes members through an event. */
export class EventChoices {
  constructor(private readonly deps: ChoicesDeps) {}

  /** A button of a page that the member has left changes nothing, and shows the page that they are on. */
  async choose(actor: Actor, choice: Choice): Promise<Message> {
    const { callers, players, preferences, items, outcomes, messages } = this.deps;
    const { run, server } = await this.#openRun(choice.runId);
    const { roles } = run.script;
    if (roles.length > 0 && !roles.some((role) => actor.roles?.includes(role)))
      throw new Refusal("forbidden", phrase("eventLacksRole"));
    const player = await players.byId(await callers.steamIdOf(actor));
    const owner = { server: server.id, steamId: player.id, roles: actor.roles };
    const { page, stale, arrival } = await items.transaction(owner, (tx, take) =>
      this.#turn(tx, take, { run, server, player, discordId: actor.id }, choice),
    );
    const complete = !arrival || (await outcomes.payInGame(arrival));

    const language = (await preferences.of(actor.id)).language ?? server.language;
    const won = arrival?.page.items ?? [];
    const notes = [
      stale && messages.render("eventAlreadyChosen", {}, { language }),
      won.length > 0 &&
        messages.render(
          "eventItems",
          { items: listStacks(won, messages.wordsFor({ language })) },
          { language, makeSafe: inline },
        ),
      !complete && messages.render("eventUnpaid", {}, { language }),
    ];
    return pageView(
      run,
      page,
      { messages, language },
      notes.flatMap((note) => note || []),
    );
  }

  async #turn(tx: Db, take: Take, { discordId, ...who }: Participant, choice: Choice): Promise<Turn> {
    const { run, server, player } = who;
    const either = or(eq(eventPlayers.playerId, player.id), eq(eventPlayers.discordId, discordId));
    const rows = await tx
      .select()
      .from(eventPlayers)
      .where(and(eq(eventPlayers.runId, run.id), either));
    if (rows.some(({ playerId }) => playerId !== player.id))
      throw new Refusal("conflict", phrase("eventOtherAccount"));
    const { page: current = FIRST_PAGE, paid = [] } = rows[0] ?? {};
    const option = run.script.pages[current]?.options.find(({ name }) => name === choice.option);
    const page = option && run.script.pages[option.next];
    if (current !== choice.page || !option || !page) return { page: current, stale: true };

    const arrival = paid.includes(option.next) ? undefined : { ...who, name: option.next, page };
    const owed = arrival !== undefined && needsGame(page);
    if (owed && server.rcon.state !== "online")
      throw new Refusal("offline", phrase("eventOffline", { server: server.name }));
    const wants = option.costs.map(({ shortName, skinId, amount }) => ({
      query: { shortName, skinId },
      amount,
    }));
    // A page pays once, so the way back to it must cost nothing.
    if (arrival && wants.length > 0) await take({ purpose: "spend", wants });
    const progress = { page: option.next, paid: arrival ? [...paid, option.next] : paid, owed };
    await tx
      .insert(eventPlayers)
      .values({ runId: run.id, playerId: player.id, discordId, ...progress })
      .onConflictDoUpdate({ target: [eventPlayers.playerId, eventPlayers.runId], set: progress });
    if (arrival) await this.deps.outcomes.payWithin(tx, arrival);
    return { page: option.next, arrival };
  }

  async #openRun(id: number): Promise<{ run: EventRun; server: GameServer }> {
    const { db, fleet, clock } = this.deps;
    const [run] = await db.select().from(eventRuns).where(eq(eventRuns.id, id));
    const server = run && fleet.find(run.server);
    if (run && server && run.endsAt > clock.now()) return { run, server };
    throw new Refusal("expired", phrase("eventOver"));
  }
}
