import { integer, jsonb, pgTable, text } from "drizzle-orm/pg-core";
import { serialId } from "./columns.ts";

export interface BoardServer {
  readonly id: string;
  /** What this board says about the server. */
  readonly note?: string | undefined;
}

export const boards = pgTable("boards", {
  id: serialId(),
  revision: integer().notNull().default(1),
  kind: text({ enum: ["status", "info", "leaderboard"] }).notNull(),
  channelId: text().notNull(),
  servers: jsonb().$type<readonly BoardServer[]>().notNull(),
  title: text(),
  description: text(),
  thumbnail: text(),
  color: integer(),
  /** For a status board. */
  chart: text({ enum: ["players", "framerate", "memory", "entities", "all"] }),
  /** For a leaderboard. */
  stat: text({ enum: ["kills", "deaths", "kd", "suicides", "playtime"] }),
  /** What the chart or the leaderboard covers. */
  period: text({ enum: ["day", "week", "wipe", "all"] }),
});
